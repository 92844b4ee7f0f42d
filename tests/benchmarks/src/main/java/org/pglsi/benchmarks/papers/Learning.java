package org.pglsi.benchmarks.papers;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.pglsi.benchmarks.harness.LearnedIndex;
import org.pglsi.benchmarks.harness.Testbed;
import org.pglsi.benchmarks.harness.Turns;
import org.pglsi.benchmarks.harness.Workload;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.EqualDepthGrid;
import org.pglsi.benchmarks.yardstick.PagedGrid;
import org.pglsi.benchmarks.yardstick.PagedKind;
import org.pglsi.benchmarks.yardstick.PagedRTree;
import org.pglsi.benchmarks.yardstick.Points;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.IndexKind;
import org.pglsi.index.spi.Options;
import org.pglsi.index.spi.Structure;

/**
 * What learning buys: each kind by its model and by a plain search, and two plain indexes over the
 * same kind of pages, all in alternating turns in one JVM.
 */
public final class Learning implements Closeable {
  static final String KEY = "learning";
  static final List<Workload> WORKLOADS =
      List.of(Workload.POINT, Workload.WINDOW_10, Workload.WINDOW_1000, Workload.WINDOW_100000);

  // The ways of a kind, and the rivals.
  static final String MODEL = "model";
  static final String PLAIN = "plain";
  static final String PAGED_GRID = KEY + ".paged-grid";
  static final String PAGED_RTREE = KEY + ".paged-rtree";
  static final String GRID_IN_MEMORY = KEY + ".grid";

  private static final Map<Entrant, Function<Structure, BiConsumer<Window, PageSink>>> SEARCHES =
      Map.of(
          Entrant.LISA,
          org.pglsi.index.lisa.PlainSearch::over,
          Entrant.IFX,
          org.pglsi.index.ifx.PlainSearch::over,
          Entrant.RSMI,
          org.pglsi.index.rsmi.PlainSearch::over,
          Entrant.SPRIG,
          org.pglsi.index.sprig.PlainSearch::over,
          Entrant.FHSIE,
          org.pglsi.index.fhsie.PlainSearch::over);

  private final List<LearnedIndex> indexes = new ArrayList<>();

  /**
   * By subject. A kind's two ways lie far apart, so that neither warms the caches for the other.
   */
  final Map<String, Contender> contenders = new LinkedHashMap<>();

  Learning(Points points, int pageCapacity, Path home) throws IOException {
    Map<String, Contender> plainWays = new LinkedHashMap<>();
    for (Entrant entrant : Entrant.KINDS) {
      IndexDefinition usual = LearnedIndex.definition(entrant.variant(pageCapacity));
      TwoWays kind = new TwoWays(usual.kind(), Objects.requireNonNull(SEARCHES.get(entrant)));
      LearnedIndex index = build(kind, usual.options(), points, home);
      contenders.put(subject(entrant, MODEL), kind.way(index, false));
      plainWays.put(subject(entrant, PLAIN), kind.way(index, true));
    }
    contenders.put(PAGED_GRID, build(new PagedGrid(), pageCapacity, points, home));
    contenders.putAll(plainWays);
    contenders.put(PAGED_RTREE, build(new PagedRTree(), pageCapacity, points, home));
    contenders.put(GRID_IN_MEMORY, new EqualDepthGrid(points, pageCapacity));
  }

  static String subject(Entrant kind, String way) {
    return KEY + "." + kind.key() + "." + way;
  }

  private LearnedIndex build(PagedKind kind, int pageCapacity, Points points, Path home)
      throws IOException {
    Options options = Options.of(kind, Map.of("page_capacity", Integer.toString(pageCapacity)));
    return build(kind, options, points, home);
  }

  private LearnedIndex build(IndexKind kind, Options options, Points points, Path home)
      throws IOException {
    LearnedIndex index = LearnedIndex.build(kind, options, points, home.resolve(kind.name()));
    indexes.add(index);
    return index;
  }

  /** Takes its key, a testbed's file, the page capacity, an empty directory and a result file. */
  public static void main(String[] args) throws IOException {
    Testbed testbed = Testbed.read(Path.of(args[1]));
    try (Learning learning =
        new Learning(testbed.points, Integer.parseInt(args[2]), Path.of(args[3]))) {
      System.gc();
      learning.measure(testbed).write(Path.of(args[4]));
    }
  }

  private Figures measure(Testbed testbed) {
    Figures figures = new Figures();
    List<String> subjects = List.copyOf(contenders.keySet());
    Map<Workload, Turns> measured =
        Turns.take(List.copyOf(contenders.values()), testbed, WORKLOADS, true);
    for (Workload workload : WORKLOADS) {
      Turns turns = Objects.requireNonNull(measured.get(workload));
      for (int i = 0; i < subjects.size(); i++) {
        figures.put(subjects.get(i), Figures.MICROS, workload, turns.micros(i));
        figures.put(subjects.get(i), Figures.PAGES_READ, workload, turns.pages(i));
      }
      for (Entrant kind : Entrant.KINDS) {
        String model = subject(kind, MODEL);
        double speed = turns.speed(subjects.indexOf(model), subjects.indexOf(subject(kind, PLAIN)));
        figures.put(model, Figures.SPEED, workload, speed);
      }
    }
    return figures;
  }

  @Override
  public void close() throws IOException {
    for (LearnedIndex index : indexes) {
      index.close();
    }
  }
}
