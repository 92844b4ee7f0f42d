package org.pglsi.index.rsmi;

import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;

/** Names the cell of any finite point, and always the same one. */
sealed interface Router permits LearnedRouter, MedianRouter {
  int LEARNED = 0;
  int MEDIAN = 1;

  int cells();

  int cell(Probe probe);

  /** Writes the cell of each entry of the slice, from {@code out[offset]} on. */
  void cellsOf(Slice slice, short[] out, int offset);

  /** Writes the router's tag, then its content. */
  void write(ModelOutput out);

  static Router read(ModelInput in, int dimensions) {
    return switch (in.readInt()) {
      case LEARNED -> LearnedRouter.read(in, dimensions);
      case MEDIAN -> MedianRouter.read(in, dimensions);
      default -> throw in.damaged("an inner model is of no known type");
    };
  }
}
