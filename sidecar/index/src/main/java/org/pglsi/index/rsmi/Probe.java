package org.pglsi.index.rsmi;

import org.pglsi.index.data.Window;

/** One point on its way through the models, with room for their inputs and outputs. */
final class Probe {
  final double[] point;
  final float[] inputs;
  final float[] outputs;

  Probe(int dimensions) {
    point = new double[dimensions];
    inputs = new float[dimensions];
    outputs = new float[dimensions];
  }

  Probe atEntry(Slice slice, int entry) {
    slice.entries.point(slice.order[slice.from + entry], point);
    return this;
  }

  /** Moves to a corner of a window: bit a of {@code corner} picks the high side of axis a. */
  Probe atCorner(Window window, int corner) {
    for (int axis = 0; axis < point.length; axis++) {
      point[axis] = ((corner >>> axis) & 1) == 0 ? window.low(axis) : window.high(axis);
    }
    return this;
  }
}
