package org.pglsi.index.query;

import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Distance;

/** Euclidean distances from a finite box in the plane; 0 inside it. */
public final class PlaneBox implements Metric {
  /** The rounded distance is not quite monotone. */
  private static final double SLACK = 1 - 0x1p-48;

  final double[] low;
  final double[] high;

  /** {@code box} holds the lows and then the highs. */
  public PlaneBox(double[] box) {
    this.low = new double[] {box[0], box[1]};
    this.high = new double[] {box[2], box[3]};
  }

  @Override
  public double toPoint(double x, double y) {
    return Distance.hypot(gap(0, x, x), gap(1, y, y));
  }

  @Override
  public double toBox(double[] boxes, int box) {
    int at = 4 * box;
    double least =
        Distance.hypot(gap(0, boxes[at], boxes[at + 2]), gap(1, boxes[at + 1], boxes[at + 3]));
    return Boxes.isPoint(boxes, box, 2) ? least : least * SLACK;
  }

  private double gap(int axis, double from, double to) {
    return Math.max(0, Math.max(low[axis] - to, from - high[axis]));
  }
}
