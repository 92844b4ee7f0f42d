package org.pglsi.index.query;

import org.pglsi.index.data.Boxes;

/**
 * Chords through the unit sphere from a range of longitudes and latitudes; 0 inside it. Between two
 * such ranges, the nearest places lie on the meridians that face each other.
 */
public final class SphereBox implements Metric {
  /** In degrees, and as a share: far more than the rounding of a longitude or a sine. */
  private static final double MARGIN = 1e-12;

  final double middle;
  final double halfWidth;
  final double south;
  final double north;

  /** {@code box} holds west, south, east and north. The longitudes may run past 180. */
  public SphereBox(double[] box) {
    this.middle = Sphere.wrap(box[0] / 2 + box[2] / 2);
    this.halfWidth = Math.min(180, box[2] / 2 - box[0] / 2);
    this.south = Math.max(-90, Math.min(90, box[1]));
    this.north = Math.max(-90, Math.min(90, box[3]));
  }

  @Override
  public double toPoint(double x, double y) {
    double turn = turnTo(Sphere.longitudeInRange(x, y), 0);
    return toMeridian(turn, Sphere.latitudeInRange(y), south, north);
  }

  @Override
  public double toBox(double[] boxes, int box) {
    double west = boxes[4 * box];
    double low = boxes[4 * box + 1];
    double east = boxes[4 * box + 2];
    double high = boxes[4 * box + 3];
    if (Boxes.isPoint(boxes, box, 2)) {
      return toPoint(west, low);
    }
    if (low < -90 || high > 90) {
      return 0;
    }
    double turn =
        west < -180 || east > 180 ? 0 : turnTo((west + east) / 2, (east - west) / 2 + MARGIN);
    if (turn == 0) {
      return Sphere.chordOf(Math.max(0, Math.max(south - high, low - north)));
    }
    // Two meridians come nearest at an end of one of them.
    double fromTheirs =
        Math.min(toMeridian(turn, low, south, north), toMeridian(turn, high, south, north));
    double fromOurs =
        Math.min(toMeridian(turn, south, low, high), toMeridian(turn, north, low, high));
    return Math.min(fromTheirs, fromOurs) * (1 - MARGIN);
  }

  /** The degrees to the longitudes within {@code half} of {@code longitude}, the shorter way. */
  private double turnTo(double longitude, double half) {
    return Math.max(0, Math.abs(Sphere.wrap(longitude - middle)) - halfWidth - half);
  }

  /** From a latitude to the latitudes {@code from..to} of a meridian {@code turn} degrees away. */
  private static double toMeridian(double turn, double latitude, double from, double to) {
    double cosine = Sphere.cosine(latitude);
    if (turn > 90) {
      return Math.min(chord(turn, latitude, cosine, from), chord(turn, latitude, cosine, to));
    }
    double foot = latitude;
    if (turn > 0) {
      double sine = Math.sin(Math.toRadians(latitude));
      foot = Math.toDegrees(Math.atan2(sine, cosine * Sphere.cosine(turn)));
    }
    return chord(turn, latitude, cosine, Math.max(from, Math.min(to, foot)));
  }

  private static double chord(double turn, double latitude, double cosine, double other) {
    return Sphere.chord(turn, other - latitude, cosine * Sphere.cosine(other));
  }
}
