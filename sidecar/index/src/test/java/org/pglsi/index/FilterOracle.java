package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locationtech.jts.algorithm.locate.SimplePointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKTReader;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Filter;
import org.pglsi.index.shape.AnyBox;
import org.pglsi.index.shape.Intersection;
import org.pglsi.index.shape.PolygonShape;
import org.pglsi.index.shape.Shape;
import org.pglsi.testing.Seeds;

/** Brute force for shapes, kept odd entries and the order on a sphere, in any combination. */
final class FilterOracle {
  /** Many of their edges and vertices lie on the lattices of the data sets. */
  private static final List<String> POLYGONS =
      List.of(
          "POLYGON((-180 -90, 180 -60, 0 0, 150 90, -165 75, -180 -90),"
              + " (-120 -30, -60 -30, -90 45, -120 -30))",
          "MULTIPOLYGON(((-6 -6, 6 -6, -6 6, -6 -6), (-4 -4, 0 -4, -4 0, -4 -4)), EMPTY,"
              + " ((6 -5, 90 75, -5 6, 6 -5)), ((-3.5 -3.5, -2 -3, -3 -2, -3.5 -3.5)))",
          "POLYGON((-1e100 -1e100, 1e100 1e100, -1e100 1e100, -1e100 -1e100))");

  private static final double CHORD_ERROR = 1e-14;

  private final Entries data;
  private final int dimensions;
  private final Random random;
  private final BruteForce plain;
  private final Search search;

  FilterOracle(Entries data, long seed) {
    this.data = data;
    this.dimensions = data.dimensions();
    this.random = Seeds.random(seed);
    this.plain = new BruteForce(data, seed);
    this.search = new Search(data.layout());
  }

  /** Twelve rounds try each kind of shape with and without a window and odd entries. */
  void check(IndexVersion index, int rounds) throws ParseException {
    for (int round = 0; round < rounds; round++) {
      Window window = round % 3 == 2 ? plain.someWindow() : new Window(dimensions);
      Shape shape = null;
      IntPredicate wanted = i -> window.contains(data, i);
      if (round % 2 == 1) {
        List<Window> boxes =
            Stream.generate(plain::someWindow).limit(1 + random.nextInt(9)).toList();
        shape = new AnyBox(boxes);
        wanted = wanted.and(i -> boxes.stream().anyMatch(box -> box.contains(data, i)));
      }
      if (round % 4 >= 2 && dimensions == 2) {
        String wkt = POLYGONS.get(round / 4 % POLYGONS.size());
        Geometry area = new WKTReader().read(wkt);
        Shape polygon = PolygonShape.parse(wkt);
        shape = shape == null ? polygon : new Intersection(shape, polygon);
        wanted = wanted.and(i -> data.isFinite(i) && covers(area, i));
      }
      boolean keepsOdd = random.nextBoolean();
      if (keepsOdd) {
        wanted = wanted.or(i -> !data.isFinite(i) && !hasNull(i));
      }
      int[] expected = IntStream.range(0, data.size()).filter(wanted).toArray();
      Filter filter = new Filter(window).set(window, shape, keepsOdd);
      checkUnordered(index, filter, expected, "round " + round);
      checkInPlane(index, filter, expected);
      if (dimensions == 2) {
        checkOnSphere(index, filter, expected, 1 + random.nextInt(20));
        checkOnSphere(index, filter, expected, data.size() + 1);
        checkFromBox(index, filter, expected, round % 2 == 0);
      }
    }
  }

  private boolean covers(Geometry area, int entry) {
    double x = data.axis(0)[entry];
    double y = data.axis(1)[entry];
    if (area.getEnvelopeInternal().getMaxX() == 1e100) {
      // JTS's 106 bits would put every small point on the vast triangle's diagonal.
      return -1e100 <= x && x <= y && y <= 1e100;
    }
    return SimplePointInAreaLocator.isContained(new Coordinate(x, y), area);
  }

  private boolean hasNull(int entry) {
    return IntStream.range(0, dimensions).anyMatch(a -> Coordinates.isNull(data.axis(a)[entry]));
  }

  private void checkUnordered(IndexVersion index, Filter filter, int[] expected, String query) {
    search.select(index, filter, true);
    int[] found = drain(data.size() + 1, expected);
    assertThat(found.length).as(query).isEqualTo(expected.length);
    assertThat(search.count(index, filter)).as(query).isEqualTo(expected.length);
  }

  private void checkInPlane(IndexVersion index, Filter filter, int[] expected) {
    double[] origin = plain.someOrigin();
    int k = 1 + random.nextInt(random.nextBoolean() ? 20 : 2 * data.size() + 1);
    search.nearest(index, origin, filter, k, true);
    long[] found = Arrays.stream(drain(k, expected)).mapToLong(i -> rank(origin, i)).toArray();
    long[] nearest =
        Arrays.stream(expected).mapToLong(i -> rank(origin, i)).sorted().limit(k).toArray();
    assertThat(Arrays.mismatch(found, nearest)).as("from " + Arrays.toString(origin)).isEqualTo(-1);
  }

  private long rank(double[] origin, int entry) {
    return Coordinates.rank(Distance.between(origin, data, entry));
  }

  private void checkOnSphere(IndexVersion index, Filter filter, int[] expected, int k) {
    double[] origin = random.nextInt(4) == 0 ? plain.someOrigin() : plain.storedPoint();
    search.nearestOnSphere(index, origin, filter, random.nextBoolean() ? k : 1);
    double[] from = unitVector(origin[0], origin[1]);
    double[] found = Arrays.stream(drain(k, expected)).mapToDouble(i -> chord(from, i)).toArray();
    double[] nearest =
        Arrays.stream(expected).mapToDouble(i -> chord(from, i)).sorted().limit(k).toArray();
    assertThat(found.length).isEqualTo(nearest.length);
    assertThat(
            IntStream.range(0, found.length)
                .filter(i -> Math.abs(found[i] - nearest[i]) > CHORD_ERROR)
                .findFirst())
        .as("the first difference on the sphere from " + Arrays.toString(origin))
        .isEmpty();
  }

  private void checkFromBox(IndexVersion index, Filter filter, int[] expected, boolean onSphere) {
    double[] corner = plain.storedPoint();
    double x = Double.isFinite(corner[0]) ? corner[0] : 0;
    double y = Double.isFinite(corner[1]) ? corner[1] : 0;
    double width = random.nextInt(3) * Math.pow(170, random.nextDouble(-1, 1));
    double height = random.nextInt(3) * Math.pow(45, random.nextDouble(-1, 1));
    double[] box =
        onSphere
            ? new double[] {x % 360, y % 90, x % 360 + width, Math.min(90, y % 90 + height)}
            : new double[] {x, y, x + width, y + height};
    int k = 1 + random.nextInt(random.nextBoolean() ? 20 : 2 * data.size() + 1);
    if (onSphere) {
      search.nearestToBoxOnSphere(index, box, filter, k);
    } else {
      search.nearestToBox(index, box, filter, k);
    }
    IntToDoubleFunction distance =
        i -> !data.isFinite(i) ? Double.NaN : onSphere ? chordToBox(box, i) : gapToBox(box, i);
    double[] found = Arrays.stream(drain(k, expected)).mapToDouble(distance).toArray();
    double[] nearest = Arrays.stream(expected).mapToDouble(distance).sorted().limit(k).toArray();
    assertThat(found.length).isEqualTo(nearest.length);
    assertThat(
            IntStream.range(0, found.length)
                .filter(i -> Double.compare(found[i], nearest[i]) != 0)
                .filter(i -> !onSphere || !(Math.abs(found[i] - nearest[i]) < 1e-12))
                .findFirst())
        .as("the first difference from %s, on the sphere: %s", Arrays.toString(box), onSphere)
        .isEmpty();
  }

  private double gapToBox(double[] box, int entry) {
    double x = data.axis(0)[entry];
    double y = data.axis(1)[entry];
    return Distance.hypot(
        x - Math.max(box[0], Math.min(box[2], x)), y - Math.max(box[1], Math.min(box[3], y)));
  }

  /** The least chord to a corner, or to a foot on a side or on the entry's own meridian. */
  private double chordToBox(double[] box, int entry) {
    double[] to = unitVector(data.axis(0)[entry], data.axis(1)[entry]);
    double east = (Math.toDegrees(Math.atan2(to[1], to[0])) - box[0] + 720) % 360;
    double least = 2;
    for (double meridian : new double[] {box[0], box[2], Math.min(box[2], box[0] + east)}) {
      double[] out = unitVector(meridian, 0);
      double foot = Math.toDegrees(Math.atan2(to[2], to[0] * out[0] + to[1] * out[1]));
      for (double y : new double[] {box[1], box[3], Math.max(box[1], Math.min(box[3], foot))}) {
        least = Math.min(least, chord(unitVector(meridian, y), entry));
      }
    }
    return least;
  }

  /** Past the longest chord, 3 stands for a NaN origin, 4 for a NaN entry and 5 for NULL. */
  private double chord(double[] from, int entry) {
    if (!data.isFinite(entry)) {
      return hasNull(entry) ? 5 : 4;
    }
    double[] to = unitVector(data.axis(0)[entry], data.axis(1)[entry]);
    double chord = Math.hypot(Math.hypot(to[0] - from[0], to[1] - from[1]), to[2] - from[2]);
    return Double.isNaN(chord) ? 3 : chord;
  }

  private static double[] unitVector(double longitude, double latitude) {
    double x = Math.toRadians(longitude % 360);
    double y = Math.toRadians(latitude % 360);
    return new double[] {Math.cos(y) * Math.cos(x), Math.cos(y) * Math.sin(x), Math.sin(y)};
  }

  /** Reads in uneven batches, and insists on entries that are allowed and come once. */
  private int[] drain(int limit, int[] allowed) {
    Entries found = new Entries(data.layout(), 0);
    while (found.size() < limit && !search.exhausted()) {
      search.fill(found, Math.min(limit - found.size(), 1 + random.nextInt(8 + found.size())));
    }
    int[] positions = plain.identify(found);
    assertThat(
            Arrays.stream(positions)
                .distinct()
                .filter(i -> Arrays.binarySearch(allowed, i) >= 0)
                .count())
        .isEqualTo(positions.length);
    return positions;
  }
}
