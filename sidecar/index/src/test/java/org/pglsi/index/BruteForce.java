package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.testing.Seeds;

/** The oracle: it answers by looking at every entry, and holds an index to those answers. */
public final class BruteForce {
  private final Entries data;
  private final int dimensions;
  private final Random random;
  private final Search search;
  private final Map<Long, Integer> byRowId = new HashMap<>();

  public BruteForce(Entries data, long seed) {
    this.data = data;
    this.dimensions = data.dimensions();
    this.random = Seeds.random(seed);
    this.search = new Search(data.layout());
    for (int i = 0; i < data.size(); i++) {
      byRowId.put(data.rowIds()[i], i);
    }
  }

  /** Runs point, window, count and nearest queries, {@code rounds} of each. */
  public void check(IndexVersion index, int rounds) {
    assertThat(index.entries()).isEqualTo(data.size());
    Window all = new Window(dimensions);
    checkWindow(index, all);
    checkNearest(index, someOrigin(), all, data.size() + 5);
    for (int round = 0; round < rounds; round++) {
      double[] point = storedPoint();
      checkWindow(index, Window.of(point, point));
      checkWindow(index, someWindow());
      checkWindow(index, someWindow());
      int k = 1 + random.nextInt(round % 4 == 0 ? 700 : 12);
      checkNearest(index, someOrigin(), round % 3 == 0 ? someWindow() : all, k);
    }
  }

  public void checkWindow(IndexVersion index, Window window) {
    int[] expected = inside(window).toArray();
    search.window(index, window, true);
    int[] found = identify(drain(Integer.MAX_VALUE));
    Arrays.sort(found);
    assertThat(Arrays.mismatch(found, expected))
        .as("first difference in %s: %d found of %d", window, found.length, expected.length)
        .isEqualTo(-1);
    assertThat(search.count(index, window)).as("count in %s", window).isEqualTo(expected.length);
  }

  public void checkNearest(IndexVersion index, double[] origin, Window window, int k) {
    search.nearest(index, origin, window, random.nextBoolean() ? k : 1, true);
    int[] found = identify(drain(k));
    long[] ranks = Arrays.stream(found).mapToLong(i -> rank(origin, i)).toArray();
    // Of k entries, right or wrong, the farthest is no nearer than the true k-th. That spares
    // sorting.
    long bound = ranks.length < k ? Long.MAX_VALUE : Arrays.stream(ranks).max().orElseThrow();
    long[] expected =
        inside(window)
            .mapToLong(i -> rank(origin, i))
            .filter(rank -> rank <= bound)
            .sorted()
            .limit(k)
            .toArray();
    String query = k + " nearest to " + Arrays.toString(origin) + " in " + window;
    BitSet distinct = new BitSet();
    Arrays.stream(found).filter(i -> window.contains(data, i)).forEach(distinct::set);
    assertThat(distinct.cardinality()).as(query).isEqualTo(expected.length);
    assertThat(Arrays.mismatch(ranks, expected)).as("first difference in " + query).isEqualTo(-1);
  }

  public IntStream inside(Window window) {
    return IntStream.range(0, data.size()).filter(i -> window.contains(data, i));
  }

  private long rank(double[] origin, int entry) {
    return Coordinates.rank(Distance.between(origin, data, entry));
  }

  /** Reads in batches of uneven size, so that every query is resumed. */
  private Entries drain(int limit) {
    Entries found = new Entries(data.layout(), 0);
    while (found.size() < limit && !search.exhausted()) {
      int before = found.size();
      int wanted = Math.min(limit - before, 1 + random.nextInt(8 + before));
      search.fill(found, wanted);
      assertThat(found.size() - before == wanted || search.exhausted()).isTrue();
    }
    return found;
  }

  /** The position of each found entry in the data, whose every bit it must have. */
  public int[] identify(Entries found) {
    int[] positions = new int[found.size()];
    for (int i = 0; i < positions.length; i++) {
      int at = byRowId.getOrDefault(found.rowIds()[i], -1);
      boolean same = at >= 0;
      for (int axis = 0; same && axis < dimensions; axis++) {
        same =
            Double.doubleToRawLongBits(found.axis(axis)[i])
                == Double.doubleToRawLongBits(data.axis(axis)[at]);
      }
      for (int lane = 0; same && lane < data.layout().payloadLanes(); lane++) {
        same = found.lane(lane)[i] == data.lane(lane)[at];
      }
      if (!same) {
        throw new AssertionError("row " + found.rowIds()[i] + " is not as it was stored");
      }
      positions[i] = at;
    }
    return positions;
  }

  public double[] storedPoint() {
    double[] point = new double[dimensions];
    return data.size() == 0 ? point : data.point(random.nextInt(data.size()), point);
  }

  /** Borders lie on stored coordinates, next to them, between them or at infinity. */
  public Window someWindow() {
    double[] a = storedPoint();
    double[] b = storedPoint();
    double scale = Math.pow(0.1, random.nextInt(4));
    Window window = new Window(dimensions);
    for (int axis = 0; axis < dimensions; axis++) {
      double other = scale == 1 ? b[axis] : a[axis] * (1 - scale) + b[axis] * scale;
      boolean ascending = Coordinates.rank(a[axis]) <= Coordinates.rank(other);
      double low = ascending ? a[axis] : other;
      double high = ascending ? other : a[axis];
      switch (random.nextInt(dimensions == 2 ? 12 : 6)) {
        case 0 -> window.set(axis, Double.NEGATIVE_INFINITY, high);
        case 1 -> window.set(axis, low, Double.POSITIVE_INFINITY);
        case 2 -> window.set(axis, Double.NEGATIVE_INFINITY, Coordinates.NULL);
        case 3 -> window.set(axis, Math.nextUp(low), Math.nextDown(high));
        default -> window.set(axis, low, high);
      }
    }
    return window;
  }

  /** On a stored point, between two, or far outside the data. */
  public double[] someOrigin() {
    double[] origin = storedPoint();
    double[] other = storedPoint();
    int style = random.nextInt(5);
    for (int axis = 0; axis < dimensions; axis++) {
      if (Coordinates.isNull(origin[axis]) || Coordinates.isNull(other[axis])) {
        origin[axis] = 0;
      } else if (style == 0) {
        origin[axis] = random.nextGaussian() * Math.pow(10, random.nextInt(12));
      } else if (style <= 2) {
        origin[axis] = origin[axis] / 2 + other[axis] / 2;
      }
    }
    return origin;
  }
}
