package org.pglsi.index.shape;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.Random;
import java.util.StringJoiner;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.locationtech.jts.algorithm.locate.SimplePointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKTReader;
import org.pglsi.index.DataSet;
import org.pglsi.index.data.Entries;
import org.pglsi.testing.Seeds;

/** The sweep and the point locator, against JTS's validation and its plain ray crossing. */
class PolygonValidityTest {
  private static final int LATTICE = 6;

  /** Valid areas in which most edges' boxes overlap. All lie within 1 of the origin. */
  enum Awkward {
    STAR,
    SLANTED_COMB,
    NESTED_FRAMES,
    FAN_OF_MEMBERS,
    SLANTED_HOLES;

    String wkt(int n) {
      return switch (this) {
        case STAR -> "POLYGON((" + list(n + 1, i -> polar(i % n, n, i % 2 == 0 ? 1 : 0.01)) + "))";
        case SLANTED_COMB ->
            "POLYGON(("
                + list(n + 1, i -> slanted(i, n, i % 2 - 0.5))
                + ", 0 -1, -1 -1, "
                + slanted(0, n, -0.5)
                + "))";
        case NESTED_FRAMES ->
            "MULTIPOLYGON("
                + list(
                    n / 8,
                    i -> "(" + square((8.0 * i + 8) / n) + "," + square((8.0 * i + 4) / n) + ")")
                + ")";
        case FAN_OF_MEMBERS ->
            "MULTIPOLYGON("
                + list(
                    n / 4,
                    i -> "((0 0," + polar(4 * i, n, 1) + "," + polar(4 * i + 2, n, 1) + ",0 0))")
                + ")";
        case SLANTED_HOLES ->
            "POLYGON(" + square(1) + "," + list(n / 4, i -> sliver(4 * i, n)) + ")";
      };
    }

    private static String list(int count, IntFunction<String> item) {
      return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(","));
    }

    private static String polar(int step, int steps, double radius) {
      double angle = 2 * Math.PI * step / steps;
      return radius * Math.cos(angle) + " " + radius * Math.sin(angle);
    }

    private static String slanted(int step, int steps, double y) {
      return (y + 0.8 * step / steps - 0.4) + " " + y;
    }

    private static String sliver(int step, int steps) {
      String foot = slanted(step, steps, -0.5);
      return "("
          + String.join(",", foot, slanted(step, steps, 0.5), slanted(step + 2, steps, 0.5), foot)
          + ")";
    }

    private static String square(double half) {
      return "(-h -h, h -h, h h, -h h, -h -h)".replace("h", Double.toString(half));
    }
  }

  private static void assertCoversAsJtsDoes(Shape shape, Geometry area, double x, double y) {
    Entries entries = new Entries(DataSet.layout(2), 1);
    DataSet.add(entries, new double[] {x, y}, 0);
    if (shape.holds(entries, 0)
        != SimplePointInAreaLocator.isContained(new Coordinate(x, y), area)) {
      throw new AssertionError("(" + x + " " + y + ") in " + area);
    }
  }

  /** On a small lattice rings touch, overlap, nest and share vertices in every way. */
  @Test
  void judgesRandomAreasAsJtsDoes() throws ParseException {
    Random random = Seeds.random(1);
    int rounds = Integer.getInteger("lsi.polygons", 10_000);
    int validWithManyRings = 0;
    for (int round = 0; round < rounds; round++) {
      // A ring is kept if the area is still valid, so that late rings meet intricate areas.
      String wkt =
          "MULTIPOLYGON((" + (random.nextBoolean() ? ring(random) : "(0 0,6 0,6 6,0 6,0 0)") + "))";
      boolean valid = isJudgedAlike(wkt);
      for (int tries = 0; valid && tries < 30; tries++, round++) {
        String open = wkt.substring(0, wkt.length() - 2);
        String grown = open + (random.nextInt(3) == 0 ? "),(" : ",") + ring(random) + "))";
        if (isJudgedAlike(grown)) {
          wkt = grown;
          validWithManyRings++;
        }
      }
    }
    assertThat(validWithManyRings).isGreaterThan(rounds / 50);
  }

  private static String ring(Random random) {
    int span = 2 + random.nextInt(LATTICE);
    int left = random.nextInt(LATTICE + 2 - span);
    int bottom = random.nextInt(LATTICE + 2 - span);
    String first = (left + random.nextInt(span)) + " " + (bottom + random.nextInt(span));
    StringJoiner ring = new StringJoiner(",", "(", ")").add(first);
    for (int i = random.nextBoolean() ? 2 : 2 + random.nextInt(5); i > 0; i--) {
      ring.add((left + random.nextInt(span)) + " " + (bottom + random.nextInt(span)));
    }
    return ring.add(first).toString();
  }

  /** Returns whether the area is valid. */
  private static boolean isJudgedAlike(String wkt) throws ParseException {
    Geometry area = new WKTReader().read(wkt);
    Shape shape;
    try {
      shape = PolygonShape.parse(wkt);
    } catch (BadPolygonException e) {
      assertThat(area.isValid()).as("%s: %s", wkt, e.getMessage()).isFalse();
      return false;
    }
    assertThat(area.isValid()).as(wkt).isTrue();
    for (int x = 0; x <= 2 * LATTICE; x++) {
      for (int y = 0; y <= 2 * LATTICE; y++) {
        assertCoversAsJtsDoes(shape, area, x / 2.0, y / 2.0);
      }
    }
    return true;
  }

  /** A quadratic validation would take many minutes on each of these. */
  @ParameterizedTest
  @EnumSource
  void answersOnALargeAwkwardAreaInLittleSpace(Awkward kind) throws ParseException {
    int vertices = kind == Awkward.STAR ? 200_000 : 40_000;
    String wkt = kind.wkt(vertices);
    PolygonShape shape = PolygonShape.parse(wkt);
    assertThat(shape.bytes()).isLessThan(160L * vertices);
    Geometry area = new WKTReader().read(wkt);
    Random random = Seeds.random(2);
    for (int round = 0; round < 20; round++) {
      assertCoversAsJtsDoes(shape, area, 2 * random.nextDouble() - 1, 2 * random.nextDouble() - 1);
    }
  }

  @Test
  void everyPhaseOfThePreparationCanBeCancelled() {
    String wkt = Awkward.STAR.wkt(1000);
    AtomicLong checks = new AtomicLong();
    PolygonShape.parse(wkt, checks::incrementAndGet);
    for (long at = 1; at < checks.get(); at += 100) {
      AtomicLong left = new AtomicLong(at);
      Runnable check =
          () -> {
            if (left.decrementAndGet() == 0) {
              throw new CancellationException();
            }
          };
      assertThatExceptionOfType(CancellationException.class)
          .isThrownBy(() -> PolygonShape.parse(wkt, check));
    }
    assertThat(checks.get()).isGreaterThan(3000);
  }

  @Test
  void aNumberHasAtMostAMillionCharacters() {
    String triangle = "POLYGON((0 0, 4.%s 0, 0 4, 0 0))";
    assertThat(PolygonShape.parse(triangle.formatted("0".repeat(999_998))).parts()).hasSize(1);
    assertThatExceptionOfType(BadPolygonException.class)
        .isThrownBy(() -> PolygonShape.parse(triangle.formatted("0".repeat(999_999))))
        .withMessageContaining("a number of more than 1000000 characters, from character 15 on");
  }
}
