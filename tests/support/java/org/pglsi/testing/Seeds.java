package org.pglsi.testing;

import java.util.OptionalLong;
import java.util.Random;
import java.util.SplittableRandom;

/** The tests' seeds. Each caller names its usual one, and {@code -Dlsi.seed=N} changes them all. */
public final class Seeds {
  private Seeds() {}

  static OptionalLong chosen() {
    String seed = System.getProperty("lsi.seed");
    return seed == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(seed));
  }

  /** Seeds that usually differ still do, so that data and queries stay independent. */
  public static long of(long usual) {
    OptionalLong chosen = chosen();
    return chosen.isEmpty() ? usual : scramble(scramble(chosen.getAsLong()) + usual);
  }

  public static Random random(long usual) {
    return new Random(of(usual));
  }

  /** The statement that seeds a session's {@code random()}. */
  public static String setseed(double usual) {
    double seed = chosen().isEmpty() ? usual : random(Double.doubleToLongBits(usual)).nextDouble();
    return "SELECT setseed(" + seed + ")";
  }

  private static long scramble(long value) {
    return new SplittableRandom(value).nextLong();
  }
}
