package org.pglsi.index.rsmi;

import org.pglsi.index.data.Entries;
import org.pglsi.index.store.Words;

/**
 * A leaf model with its error bounds, which hold for every entry of the leaf. They count the pages
 * that it was trained on, which {@link Leaf} calls blocks. Its words are the two bounds and the
 * model.
 *
 * @param before the most pages by which an entry lies before its predicted page
 * @param after the most pages by which one lies after it
 */
record PagePredictor(Perceptron model, int pages, int before, int after) {
  /** Trains on points whose page p is {@code order[cuts[p]..cuts[p + 1])}. */
  static PagePredictor train(
      Entries points, int[] order, int[] cuts, Settings settings, Runnable eachEpoch) {
    int pages = cuts.length - 1;
    int[] pageOf = new int[points.size()];
    float[] targets = new float[points.size()];
    for (int page = 0; page < pages; page++) {
      for (int i = cuts[page]; i < cuts[page + 1]; i++) {
        pageOf[order[i]] = page;
        targets[order[i]] = (page + 0.5f) / pages;
      }
    }
    Perceptron model =
        new Training(points, InputScale.of(points), new float[][] {targets}, settings.hiddenUnits())
            .run(settings.epochs(), eachEpoch);
    int[] errors = new int[points.size()];
    model.predictAll(
        new Slice(points),
        (entry, outputs) -> errors[entry] = pageOf[entry] - Perceptron.step(outputs[0], pages));
    int before = 0;
    int after = 0;
    for (int error : errors) {
      before = Math.max(before, -error);
      after = Math.max(after, error);
    }
    return new PagePredictor(model, pages, before, after);
  }

  static PagePredictor in(long[] words, int at, int dimensions, int pages) {
    Perceptron model = new Perceptron(words, at + 2, dimensions);
    return new PagePredictor(model, pages, (int) words[at], (int) words[at + 1]);
  }

  void addTo(Words out) {
    model.addTo(out.add(before).add(after));
  }

  int predict(Probe probe) {
    return Perceptron.step(model.predict(probe)[0], pages);
  }

  /** The first page that can hold a point with this prediction. */
  int from(int predicted) {
    return Math.max(0, predicted - before);
  }

  /** One past the last such page. */
  int to(int predicted) {
    return Math.min(pages, predicted + after + 1);
  }
}
