package org.pglsi.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.pglsi.benchmarks.data.PointSets;
import org.pglsi.benchmarks.harness.LearnedIndex;
import org.pglsi.benchmarks.harness.Scratch;
import org.pglsi.benchmarks.yardstick.Points;
import org.pglsi.index.IndexVersion;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Window;

/**
 * Builds several variants of index on one file, in the library alone, and runs the same queries
 * through each in turn. It is not a JMH benchmark because forks cannot interleave variants.
 */
public final class VariantComparison {
  private static final EntryLayout LAYOUT = LearnedIndex.LAYOUT;
  private static final Window EVERYWHERE = new Window(2);
  private static final int QUERIES = 20_000;
  private static final int ROUNDS = 9;

  private record Variant(String name, SpatialIndex index, double buildSeconds) {}

  /** Runs query number {@code i}, and returns a digest of its answer. */
  private interface Query {
    long run(IndexVersion index, int i);
  }

  private final Search search = new Search(LAYOUT);
  private final Entries found = new Entries(LAYOUT, 0);
  private final List<Variant> variants = new ArrayList<>();
  private final Entries data;
  private final double[][] origins = new double[QUERIES][];

  private VariantComparison(Entries data) {
    this.data = data;
    Random random = new Random(1);
    Arrays.setAll(origins, i -> data.point(random.nextInt(data.size()), new double[2]));
  }

  public static void main(String[] args) throws IOException {
    if (args.length < 2) {
      System.err.println("usage: run variants FILE KIND[,OPTION=VALUE...]...");
      System.err.println(
          "FILE is CSV, gzipped or not, with a header; x and y are its last columns");
      System.exit(2);
    }
    VariantComparison comparison = new VariantComparison(load(args[0]));
    try (Scratch home = Scratch.create()) {
      for (int i = 1; i < args.length; i++) {
        comparison.build(args[i], home.path().resolve(Integer.toString(i)));
      }
      comparison.report();
    }
  }

  static Entries load(String file) {
    if (!Files.isRegularFile(Path.of(file))) {
      System.err.println(file + " is not a file; give a CSV file whose last columns are x and y");
      System.exit(2);
    }
    double[][] axes = PointSets.load(file, Integer.MAX_VALUE, 0);
    return new Points(axes[0], axes[1]).toEntries();
  }

  private void build(String name, Path directory) throws IOException {
    Entries copy = new Entries(LAYOUT, data.size());
    copy.addRange(data, 0, data.size());
    long start = System.nanoTime();
    SpatialIndex index = LearnedIndex.build(name, copy, directory);
    variants.add(new Variant(name, index, (System.nanoTime() - start) / 1e9));
  }

  private void report() {
    for (Variant variant : variants) {
      System.out.printf(
          "%s: built in %.2f s, %.2f bytes a point (%.2f in models and page lists); %s%n",
          variant.name,
          variant.buildSeconds,
          (double) variant.index.sizeBytes() / data.size(),
          (double) variant.index.modelBytes() / data.size(),
          variant.index.current().structure().describe());
    }
    Window[] points = Arrays.stream(origins).map(at -> Window.of(at, at)).toArray(Window[]::new);
    Window[] small = windowsOf(10, QUERIES);
    Window[] large = windowsOf(1000, QUERIES / 10);
    measure("point", QUERIES, (index, i) -> window(index, points[i]));
    measure("window of 10", small.length, (index, i) -> window(index, small[i]));
    measure("window of 1000", large.length, (index, i) -> window(index, large[i]));
    measure("count of 1000", large.length, (index, i) -> search.count(index, large[i]));
    measure("10 nearest", QUERIES, (index, i) -> nearest(index, origins[i], 10));
    measure("100 nearest", QUERIES / 4, (index, i) -> nearest(index, origins[i], 100));
    double[][] anywhere = uniformOrigins(QUERIES / 40);
    measure("10 nearest, anywhere", anywhere.length, (index, i) -> nearest(index, anywhere[i], 10));
  }

  /** The bounding boxes of the origins' nearest neighbours. */
  private Window[] windowsOf(int neighbours, int count) {
    Window[] windows = new Window[count];
    for (int i = 0; i < count; i++) {
      nearest(variants.get(0).index.current(), origins[i], neighbours);
      double[] box = Boxes.empty(2, 1);
      Boxes.include(box, 0, found, 0, found.size());
      windows[i] = Window.of(Arrays.copyOf(box, 2), Arrays.copyOfRange(box, 2, 4));
    }
    return windows;
  }

  private double[][] uniformOrigins(int count) {
    double[] box = variants.get(0).index.current().bounds();
    Random random = new Random(2);
    double[][] points = new double[count][2];
    for (double[] point : points) {
      Arrays.setAll(point, axis -> box[axis] + random.nextDouble() * (box[2 + axis] - box[axis]));
    }
    return points;
  }

  private long window(IndexVersion index, Window window) {
    found.clear();
    search.window(index, window, true);
    search.fill(found, data.size());
    return found.size();
  }

  private long nearest(IndexVersion index, double[] origin, int k) {
    found.clear();
    search.nearest(index, origin, EVERYWHERE, k, true);
    search.fill(found, k);
    return Double.doubleToLongBits(Distance.between(origin, found, found.size() - 1));
  }

  private void measure(String title, int queries, Query query) {
    double[][] micros = new double[variants.size()][ROUNDS];
    long[] pages = new long[variants.size()];
    long[] digests = new long[variants.size()];
    for (int round = 0; round < ROUNDS; round++) {
      for (int v = 0; v < variants.size(); v++) {
        IndexVersion index = variants.get(v).index.current();
        long start = System.nanoTime();
        for (int i = 0; i < queries; i++) {
          digests[v] = 31 * digests[v] + query.run(index, i);
          pages[v] += search.pagesRead();
        }
        micros[v][round] = (System.nanoTime() - start) / 1e3 / queries;
      }
    }
    System.out.println(title + " (median, best)");
    for (int v = 0; v < variants.size(); v++) {
      if (digests[v] != digests[0]) {
        throw new IllegalStateException(variants.get(v).name + " disagrees on " + title);
      }
      Arrays.sort(micros[v]);
      System.out.printf(
          "  %8.2f %8.2f us %7.2f pages  %s%n",
          micros[v][ROUNDS / 2],
          micros[v][0],
          (double) pages[v] / ROUNDS / queries,
          variants.get(v).name);
    }
  }
}
