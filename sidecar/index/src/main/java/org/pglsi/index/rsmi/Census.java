package org.pglsi.index.rsmi;

import java.util.Locale;
import org.pglsi.index.store.Words;

/**
 * What a tree consists of, and how well its leaf models predict. Its words are its components.
 *
 * @param pagesBefore the sum of the leaf models' error bounds before the prediction
 * @param pagesAfter the sum of those after it
 */
record Census(
    long innerModels,
    long medianSplits,
    long leafModels,
    long pages,
    long overflowPages,
    long pagesBefore,
    long pagesAfter) {
  static final int WORDS = 7;

  /** Of an inner sub-model without its children. */
  static Census of(Router router) {
    int learned = router instanceof LearnedRouter ? 1 : 0;
    return new Census(learned, 1 - learned, 0, 0, 0, 0, 0);
  }

  static Census in(long[] words, int at) {
    return new Census(
        words[at],
        words[at + 1],
        words[at + 2],
        words[at + 3],
        words[at + 4],
        words[at + 5],
        words[at + 6]);
  }

  void addTo(Words out) {
    out.add(innerModels).add(medianSplits).add(leafModels);
    out.add(pages).add(overflowPages).add(pagesBefore).add(pagesAfter);
  }

  Census plus(Census other) {
    return plusTimes(1, other);
  }

  Census minus(Census other) {
    return plusTimes(-1, other);
  }

  private Census plusTimes(int factor, Census other) {
    return new Census(
        innerModels + factor * other.innerModels,
        medianSplits + factor * other.medianSplits,
        leafModels + factor * other.leafModels,
        pages + factor * other.pages,
        overflowPages + factor * other.overflowPages,
        pagesBefore + factor * other.pagesBefore,
        pagesAfter + factor * other.pagesAfter);
  }

  String describe() {
    return String.format(
        Locale.ROOT,
        "%d inner models, %d median splits, %d leaf models, %d pages (%d overflow),"
            + " mean error bounds -%.1f/+%.1f pages",
        innerModels,
        medianSplits,
        leafModels,
        pages,
        overflowPages,
        (double) pagesBefore / (double) Math.max(1, leafModels),
        (double) pagesAfter / (double) Math.max(1, leafModels));
  }
}
