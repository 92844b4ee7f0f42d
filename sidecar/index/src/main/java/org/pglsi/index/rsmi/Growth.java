package org.pglsi.index.rsmi;

import org.pglsi.index.store.Words;

/**
 * What a model was trained on and what came later. Training again only after a fixed share of
 * change keeps its cost per change constant.
 *
 * @param trained the entries when the model was trained
 * @param inserted the inserts since then, whether or not they are still there
 */
record Growth(long trained, long inserted) {
  static final int WORDS = 2;

  static Growth fresh(long entries) {
    return new Growth(entries, 0);
  }

  static Growth in(long[] words, int at) {
    return new Growth(words[at], words[at + 1]);
  }

  void addTo(Words out) {
    out.add(trained).add(inserted);
  }

  Growth plus(int inserts) {
    return new Growth(trained, inserted + inserts);
  }

  /** Whether a model that now stands for {@code entries} has seen too little of them. */
  boolean isStale(long entries) {
    return inserted > trained / 4 || 2 * entries < trained;
  }
}
