package org.pglsi.index.rsmi;

import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;

/**
 * What a model was trained on and what came later. Training again only after a fixed share of
 * change keeps its cost per change constant.
 *
 * @param trained the entries when the model was trained
 * @param inserted the inserts since then, whether or not they are still there
 */
record Growth(long trained, long inserted) {
  static Growth fresh(long entries) {
    return new Growth(entries, 0);
  }

  static Growth read(ModelInput in) {
    return new Growth(in.readLong(), in.readLong());
  }

  void write(ModelOutput out) {
    out.writeLong(trained);
    out.writeLong(inserted);
  }

  Growth plus(int inserts) {
    return new Growth(trained, inserted + inserts);
  }

  /** Whether a model that now stands for {@code entries} has seen too little of them. */
  boolean isStale(long entries) {
    return inserted > trained / 4 || 2 * entries < trained;
  }
}
