package org.pglsi.index.data;

import java.util.Arrays;

/**
 * Bounding boxes packed in a double array: for each box its minima, then its maxima. An empty box
 * has +∞ minima and −∞ maxima, so it is outside every finite window.
 */
public final class Boxes {
  private Boxes() {}

  public static double[] empty(int dimensions, int count) {
    double[] boxes = new double[2 * dimensions * count];
    for (int at = 0; at < boxes.length; at += 2 * dimensions) {
      Arrays.fill(boxes, at, at + dimensions, Double.POSITIVE_INFINITY);
      Arrays.fill(boxes, at + dimensions, at + 2 * dimensions, Double.NEGATIVE_INFINITY);
    }
    return boxes;
  }

  /** One box that holds every finite point. */
  public static double[] allFinite(int dimensions) {
    double[] box = new double[2 * dimensions];
    Arrays.fill(box, 0, dimensions, -Double.MAX_VALUE);
    Arrays.fill(box, dimensions, box.length, Double.MAX_VALUE);
    return box;
  }

  /** Fills {@code box} from the doubles that are the words from {@code at} on, and returns it. */
  public static double[] load(long[] words, int at, double[] box) {
    for (int i = 0; i < box.length; i++) {
      box[i] = Double.longBitsToDouble(words[at + i]);
    }
    return box;
  }

  /** Whether box number {@code box} is a single point. */
  public static boolean isPoint(double[] boxes, int box, int dimensions) {
    int at = 2 * dimensions * box;
    for (int axis = 0; axis < dimensions; axis++) {
      if (boxes[at + axis] != boxes[at + dimensions + axis]) {
        return false;
      }
    }
    return true;
  }

  /** Grows box number {@code box} to hold the entries {@code from..to)}. */
  public static void include(double[] boxes, int box, Entries entries, int from, int to) {
    int dimensions = entries.dimensions();
    int at = 2 * dimensions * box;
    for (int axis = 0; axis < dimensions; axis++) {
      double[] values = entries.axis(axis);
      double min = boxes[at + axis];
      double max = boxes[at + dimensions + axis];
      for (int i = from; i < to; i++) {
        if (values[i] < min) {
          min = values[i];
        }
        if (values[i] > max) {
          max = values[i];
        }
      }
      boxes[at + axis] = min;
      boxes[at + dimensions + axis] = max;
    }
  }

  /** Grows box number {@code box} to hold every box of {@code others}. */
  public static void includeAll(double[] boxes, int box, double[] others, int dimensions) {
    int at = 2 * dimensions * box;
    for (int other = 0; other < others.length; other += 2 * dimensions) {
      for (int min = 0, max = dimensions; min < dimensions; min++, max++) {
        boxes[at + min] = Math.min(boxes[at + min], others[other + min]);
        boxes[at + max] = Math.max(boxes[at + max], others[other + max]);
      }
    }
  }
}
