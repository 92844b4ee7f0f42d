package org.pglsi.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.pglsi.benchmarks.harness.Arguments;
import org.pglsi.benchmarks.harness.Lap;
import org.pglsi.benchmarks.harness.LearnedIndex;
import org.pglsi.benchmarks.harness.Reading;
import org.pglsi.benchmarks.harness.Scratch;
import org.pglsi.benchmarks.harness.Table;
import org.pglsi.benchmarks.harness.Testbed;
import org.pglsi.benchmarks.harness.Turns;
import org.pglsi.benchmarks.harness.Workload;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.EqualDepthGrid;
import org.pglsi.benchmarks.yardstick.Hits;
import org.pglsi.benchmarks.yardstick.Points;
import org.pglsi.index.IndexKinds;
import org.pglsi.index.SpatialIndex;

/**
 * Measures variants of index against the library's targets for size, opening time, window speed and
 * pages after inserts, and prints one Markdown table. The row ids have the shape of a heap's.
 */
public final class LibraryTargets {
  private static final String USAGE =
      "usage: run targets [--points N] [--skip PART,...] NAME_OR_CSV [KIND[,OPTION=VALUE...]...]";
  private static final List<String> PARTS = List.of("windows", "ids", "opening", "inserts");
  private static final List<String> KINDS = List.of("lisa", "rsmi", "sprig", "ifx", "fhsie");

  /** The most bytes an entry for the sets that have a target. A kind may take a tenth more. */
  private static final Map<String, Double> MOST_BYTES =
      Map.of("coast.csv", 10.5, "towns", 9.5, "cities.csv.gz", 9.5, "uniform", 17.0);

  private static final double MOST_OPENING_MILLIS = 10;
  private static final double LEAST_SPEED = 0.8;
  private static final double MOST_PAGES_AFTER_INSERTS = 1.5;

  /** The points that the grid aims to put in a cell. */
  private static final int GRID_CELL = 100;

  /** The rows in a heap page of a table of (id int, location point). */
  private static final int ROWS_PER_BLOCK = 157;

  private static final int OPENINGS = 21;
  private static final int INSERT_BATCHES = 100;

  private final String data;
  private final List<String> variants;
  private final List<String> skipped;
  private final Testbed testbed;
  private final Points rows;
  private final Table table;

  LibraryTargets(String... args) {
    Arguments arguments = new Arguments(List.of("--points", "--skip"), args);
    List<String> words = arguments.words();
    if (words.isEmpty()) {
      throw new IllegalArgumentException("name the points: towns, a distribution or a CSV file");
    }
    String skip = arguments.text("--skip");
    skipped = skip == null ? List.of() : List.of(skip.split(",", -1));
    if (!PARTS.containsAll(skipped)) {
      throw new IllegalArgumentException(
          "--skip takes " + String.join(",", PARTS) + ", not " + skip);
    }
    variants = words.size() == 1 ? KINDS : words.subList(1, words.size());
    // A mistyped variant should not wait for the points to load.
    variants.forEach(LearnedIndex::definition);
    data = Path.of(words.get(0)).getFileName().toString();
    Points points = Testbed.shuffledPoints(words.get(0), Testbed.pointsWanted(arguments));
    testbed = Testbed.over(points);
    rows =
        points.withIds(row -> ((long) (row / ROWS_PER_BLOCK) << 16) | (row % ROWS_PER_BLOCK + 1));
    List<String> heads = new ArrayList<>();
    heads.add(data + ", " + Table.whole(points.size()) + " points");
    heads.add("Target");
    variants.forEach(v -> heads.add(KINDS.contains(v) ? IndexKinds.named(v).title() : v));
    table = new Table(heads);
  }

  public static void main(String[] args) throws IOException {
    try (Scratch home = Scratch.create()) {
      System.out.print(new LibraryTargets(args).measure(home.path()));
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage() + "\n" + USAGE);
      System.exit(2);
    }
  }

  Table measure(Path home) throws IOException {
    List<LearnedIndex> indexes = new ArrayList<>();
    double[] freshPages = new double[variants.size()];
    try {
      for (int v = 0; v < variants.size(); v++) {
        indexes.add(LearnedIndex.build(variants.get(v), rows, home.resolve("fresh" + v)));
        freshPages[v] = pointPages(indexes.get(v));
      }
      addSizes(indexes);
      if (!skipped.contains("windows")) {
        addWindows(indexes);
      }
    } finally {
      for (LearnedIndex index : indexes) {
        index.close();
      }
    }
    if (!skipped.contains("opening")) {
      addOpenings(indexes, home);
    }
    if (!skipped.contains("inserts")) {
      addInserts(freshPages, home);
    }
    return table;
  }

  private void addSizes(List<LearnedIndex> indexes) {
    Double most = MOST_BYTES.get(data);
    addRow(
        "Bytes an entry",
        most == null ? Table.NONE : "≤ " + Table.number(most),
        v -> {
          double bytes = (double) indexes.get(v).fileBytes() / rows.size();
          return figure(bytes, most == null || bytes <= most);
        });
  }

  private void addWindows(List<LearnedIndex> indexes) {
    List<Contender> contenders = new ArrayList<>(indexes);
    contenders.add(new EqualDepthGrid(rows, GRID_CELL));
    int grid = indexes.size();
    System.gc();
    Turns.take(contenders, testbed, Workload.WINDOWS, true)
        .forEach((workload, turns) -> addSpeeds(workload.title, turns, grid));
    if (!skipped.contains("ids")) {
      Turns.take(contenders, testbed, Workload.WINDOWS, false)
          .forEach((workload, turns) -> addSpeeds(workload.title + ", ids alone", turns, grid));
    }
  }

  private void addSpeeds(String title, Turns turns, int grid) {
    addRow(
        title + ": times the speed of the grid's " + Table.number(turns.micros(grid)) + " µs",
        "≥ " + LEAST_SPEED,
        v -> figure(turns.speed(v, grid), turns.speed(v, grid) >= LEAST_SPEED));
  }

  private void addOpenings(List<LearnedIndex> closed, Path home) throws IOException {
    double[][] opening = new double[variants.size()][OPENINGS];
    double[][] firstQuery = new double[variants.size()][OPENINGS];
    Hits hits = new Hits();
    // The first pass compiles the code, and the second overwrites its times.
    for (int turn = 0; turn < 2 * OPENINGS; turn++) {
      for (int v = 0; v < variants.size(); v++) {
        UUID buildId = closed.get(v).index.definition().buildId();
        long start = System.nanoTime();
        long query;
        try (LearnedIndex index =
            new LearnedIndex(SpatialIndex.open(home.resolve("fresh" + v), buildId))) {
          query = Lap.run(index, testbed, Workload.WINDOW_10, turn, 1, hits).nanos();
        }
        opening[v][turn % OPENINGS] = (double) (System.nanoTime() - start - query) / 1e6;
        firstQuery[v][turn % OPENINGS] = (double) query / 1e6;
      }
    }
    addRow(
        "Opening and closing, ms",
        "< " + Table.whole(MOST_OPENING_MILLIS),
        v -> figure(Turns.median(opening[v]), Turns.median(opening[v]) < MOST_OPENING_MILLIS));
    addRow(
        "The first window of 10, ms", Table.NONE, v -> Table.number(Turns.median(firstQuery[v])));
  }

  /** Builds on ten elevenths of the rows and inserts the others, to end with the fresh contents. */
  private void addInserts(double[] freshPages, Path home) throws IOException {
    int built = rows.size() - rows.size() / 11;
    Points extra = rows.slice(built, rows.size());
    double[] ratios = new double[variants.size()];
    for (int v = 0; v < variants.size(); v++) {
      try (LearnedIndex index =
          LearnedIndex.build(variants.get(v), rows.slice(0, built), home.resolve("grown" + v))) {
        for (int batch = 0; batch < INSERT_BATCHES; batch++) {
          index.insert(extra.every(INSERT_BATCHES, batch));
        }
        ratios[v] = pointPages(index) / freshPages[v];
      }
    }
    addRow("Pages of a point query", Table.NONE, v -> Table.number(freshPages[v]));
    addRow(
        "The same after inserts of a tenth: times as many",
        "≤ " + MOST_PAGES_AFTER_INSERTS,
        v -> figure(ratios[v], ratios[v] <= MOST_PAGES_AFTER_INSERTS));
  }

  private double pointPages(LearnedIndex index) {
    return Reading.of(index, testbed, Workload.POINT, new Hits()).pages();
  }

  private void addRow(String title, String target, IntFunction<String> cellOfVariant) {
    List<String> cells = new ArrayList<>(List.of(title, target));
    IntStream.range(0, variants.size()).mapToObj(cellOfVariant).forEach(cells::add);
    table.add(cells);
  }

  /** A miss is in bold. */
  private static String figure(double value, boolean met) {
    return met ? Table.number(value) : "**" + Table.number(value) + "**";
  }
}
