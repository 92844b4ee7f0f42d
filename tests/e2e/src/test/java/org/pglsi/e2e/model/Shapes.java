package org.pglsi.e2e.model;

import java.util.List;
import java.util.Random;

/** Seeded locations, windows and origins, mostly in the square from 0 to 100. */
record Shapes(Random random) {
  private static final List<String> ODD =
      List.of("NaN", "Infinity", "-Infinity", "-0", "1e+200", "-1e+200", "1e-200", "123456789");

  /** A location as PostgreSQL prints it, or null. */
  String location() {
    int choice = random.nextInt(100);
    if (choice < 1) {
      return null;
    } else if (choice < 4) {
      return random.nextBoolean() ? pair(odd(), plain()) : pair(plain(), odd());
    } else if (choice < 5) {
      return pair(odd(), odd());
    } else if (choice < 20) {
      return gridPoint();
    } else if (choice < 45) {
      return pair(decimal(70 + random.nextGaussian()), decimal(30 + random.nextGaussian()));
    }
    return pair(plain(), plain());
  }

  /** One of a few places where rows pile up, and where windows have their edges. */
  String gridPoint() {
    return pair("" + 25 * random.nextInt(4), "" + 25 * random.nextInt(4));
  }

  String window() {
    int choice = random.nextInt(10);
    if (choice == 0) {
      return "box '(-Infinity,-Infinity),(Infinity,Infinity)'";
    } else if (choice == 1) {
      return "box '%s,%s'".formatted(gridPoint(), gridPoint());
    }
    double x = 90 * random.nextDouble() - 10;
    double y = 90 * random.nextDouble() - 10;
    return "box '(%s,%s),(%s,%s)'"
        .formatted(x, y, x + 60 * random.nextDouble(), y + 60 * random.nextDouble());
  }

  String origin() {
    String location = location();
    return "point '%s'".formatted(location == null ? "(-500,900)" : location);
  }

  <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  boolean chance(int percent) {
    return random.nextInt(100) < percent;
  }

  private String odd() {
    return oneOf(ODD);
  }

  private String plain() {
    return decimal(100 * random.nextDouble());
  }

  /** With an odd last digit, so that the server prints the same text. */
  private static String decimal(double value) {
    return "%d.%03d".formatted((int) value, (int) (value * 1000) % 1000 | 1);
  }

  private static String pair(String x, String y) {
    return "(" + x + "," + y + ")";
  }
}
