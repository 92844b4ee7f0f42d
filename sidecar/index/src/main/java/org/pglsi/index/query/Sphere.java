package org.pglsi.index.query;

/**
 * Chords through the unit sphere from one origin, and lower bounds of them. Points are finite
 * degrees of longitude and latitude; those out of range go on round the sphere. The haversine form
 * keeps short chords accurate.
 */
public final class Sphere implements Metric {
  /** Covers the rounding of the sines, which is not quite monotone. */
  private static final double SLACK = 1 - 0x1p-48;

  private static final double HALF_RADIAN_PER_DEGREE = Math.PI / 360;

  /** Below this, the series in {@link #halfSine} is as exact as the library's sine. */
  private static final double SMALL_ANGLE = 0.05;

  final double longitude;
  final double latitude;
  final double cosine;

  public Sphere(double longitude, double latitude) {
    this.longitude = longitudeInRange(longitude, latitude);
    this.latitude = latitudeInRange(latitude);
    this.cosine = cosine(this.latitude);
  }

  /** The chord that spans an angle of 0 to 180 degrees. */
  static double chordOf(double degrees) {
    return 2 * halfSine(degrees) * SLACK;
  }

  /** The degrees that a chord spans; 180 for any that is too long. */
  static double angleOf(double chord) {
    return Math.toDegrees(2 * Math.asin(Math.min(1, chord / 2)));
  }

  @Override
  public double toPoint(double x, double y) {
    double inRange = latitudeInRange(y);
    return chord(eastOrWest(longitudeInRange(x, y)), inRange - latitude, cosine * cosine(inRange));
  }

  @Override
  public double toBox(double[] boxes, int box) {
    double west = boxes[4 * box];
    double south = boxes[4 * box + 1];
    double east = boxes[4 * box + 2];
    double north = boxes[4 * box + 3];
    if (west == east && south == north) {
      return toPoint(west, south);
    }
    if (south < -90 || north > 90) {
      return 0;
    }
    double rise = Math.max(0, Math.max(south - latitude, latitude - north));
    if (west < -180 || east > 180 || (west <= longitude && longitude <= east)) {
      return chordOf(rise);
    }
    // Each term of the haversine is taken at its least.
    double turn = Math.min(eastOrWest(west), eastOrWest(east));
    return chord(turn, rise, cosine * cosine(Math.max(-south, north))) * SLACK;
  }

  /** {@code cosines} is the product of those of both latitudes. */
  static double chord(double turn, double rise, double cosines) {
    double across = halfSine(turn);
    double up = halfSine(rise);
    return 2 * Math.sqrt(up * up + cosines * across * across);
  }

  /** The degrees to a meridian, the shorter way round. */
  private double eastOrWest(double meridian) {
    double turn = Math.abs(meridian - longitude);
    return Math.min(turn, 360 - turn);
  }

  /** As the sine of the angle to the pole, so that it is exactly 0 there. */
  static double cosine(double latitude) {
    return halfSine(2 * (90 - Math.abs(latitude)));
  }

  private static double halfSine(double degrees) {
    double x = degrees * HALF_RADIAN_PER_DEGREE;
    if (Math.abs(x) > SMALL_ANGLE) {
      return Math.sin(x);
    }
    double s = x * x;
    return x + x * s * (-1.0 / 6 + s * (1.0 / 120 + s * (-1.0 / 5040 + s * (1.0 / 362_880))));
  }

  static double wrap(double degrees) {
    return Math.abs(degrees) <= 180 ? degrees : Math.IEEEremainder(degrees, 360);
  }

  static double latitudeInRange(double latitude) {
    double y = wrap(latitude);
    return Math.abs(y) <= 90 ? y : Math.copySign(180, y) - y;
  }

  /** A latitude past the pole comes down on the opposite meridian. */
  static double longitudeInRange(double longitude, double latitude) {
    double x = wrap(longitude);
    return Math.abs(wrap(latitude)) <= 90 ? x : x - Math.copySign(180, x);
  }
}
