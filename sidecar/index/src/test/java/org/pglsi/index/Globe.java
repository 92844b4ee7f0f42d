package org.pglsi.index;

import java.util.Random;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Entries;
import org.pglsi.testing.Seeds;

/** Seeded longitudes and latitudes. */
final class Globe {
  private static final double[] ODD = {
    Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, Coordinates.NULL
  };

  private Globe() {}

  /** Evenly spread over the sphere. */
  static Entries even(int size) {
    Random random = Seeds.random(size);
    Entries entries = new Entries(DataSet.layout(2), size);
    for (int i = 0; i < size; i++) {
      DataSet.add(entries, anywhere(random), i);
    }
    return entries;
  }

  /** Crowded at the poles and the antimeridian, with repeats, odd values and some out of range. */
  static Entries awkward(int size) {
    Random random = Seeds.random(size);
    Entries entries = new Entries(DataSet.layout(2), size);
    for (int i = 0; i < size; i++) {
      double[] point = anywhere(random);
      double near = random.nextInt(4) == 0 ? 0 : Math.pow(10, -12 * random.nextDouble());
      switch (random.nextInt(12)) {
        case 0, 1 -> point[1] = Math.copySign(90 - near, point[1]);
        case 2, 3 -> point = new double[] {Math.copySign(180 - near, point[0]), near * point[1]};
        case 4, 5 ->
            point = new double[] {Math.rint(point[0] / 15) * 15, Math.rint(point[1] / 15) * 15};
        case 6 -> point = new double[] {odd(random, point[0]), odd(random, point[1])};
        case 7 -> point[random.nextInt(2)] *= random.nextInt(9) == 0 ? 1e300 : 2.5;
        default -> {}
      }
      DataSet.add(entries, point, i);
    }
    return entries;
  }

  private static double odd(Random random, double finite) {
    return random.nextInt(3) == 0 ? finite : ODD[random.nextInt(ODD.length)];
  }

  private static double[] anywhere(Random random) {
    return new double[] {
      360 * random.nextDouble() - 180, Math.toDegrees(Math.asin(2 * random.nextDouble() - 1))
    };
  }
}
