package org.pglsi.benchmarks.papers;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryUsage;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.openjdk.jmh.runner.RunnerException;
import org.pglsi.benchmarks.harness.LearnedIndex;
import org.pglsi.benchmarks.harness.Testbed;
import org.pglsi.benchmarks.harness.Workload;
import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.Points;
import org.pglsi.benchmarks.yardstick.Updatable;
import org.pglsi.index.ifx.InnerNodes;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.sprig.ModelScore;
import org.pglsi.index.sprig.PrintedIhTree;

/**
 * Measures one entrant. {@link Papers} gives each a JVM, so that none meets another's garbage or
 * code that was compiled for another.
 */
public final class Trial {
  /**
   * The batches of inserts, and of deletes, on all the points. With fewer, a batch would reach a
   * quarter of the index, and be applied by training anew.
   */
  static final int BATCHES = 5;

  static final int SAMPLE_BATCHES = 50;
  static final List<String> SPRIG_MODELS = List.of("ih", "ih_plus", "compressed");

  private final Entrant entrant;
  private final Testbed testbed;
  private final int pageCapacity;
  private final Figures figures = new Figures();
  private final Counts counts;

  Trial(Entrant entrant, Testbed testbed, int pageCapacity) {
    this.entrant = entrant;
    this.testbed = testbed;
    this.pageCapacity = pageCapacity;
    this.counts = new Counts(testbed, figures);
  }

  /**
   * Takes an entrant, a testbed's file, the page capacity, an empty directory and a result file.
   */
  public static void main(String[] args) throws IOException, RunnerException {
    Entrant entrant = Entrant.named(args[0]);
    Trial trial = new Trial(entrant, Testbed.read(Path.of(args[1])), Integer.parseInt(args[2]));
    Path home = Path.of(args[3]);
    (entrant.timed() ? trial.time(home) : trial.update(home)).write(Path.of(args[4]));
  }

  private Figures time(Path home) throws IOException, RunnerException {
    String subject = entrant.key();
    long heap = liveHeap();
    long start = System.nanoTime();
    try (Contender contender = entrant.build(testbed, pageCapacity, home)) {
      figures.put(subject, Figures.BUILD_SECONDS, (System.nanoTime() - start) / 1e9);
      figures.put(subject, Figures.HEAP_BYTES, (double) (liveHeap() - heap));
      counts.take(subject, contender, contents(Stage.INSERTED));
      QueryBenchmark.time(subject, contender, testbed, figures);
      if (contender instanceof LearnedIndex learned) {
        inspect(subject, learned);
        if (entrant == Entrant.RSMI) {
          QueryBenchmark.time(
              subject + Figures.APPROXIMATE, learned.approximate(), testbed, figures);
        }
      }
    }
    Integer leaves = Entrant.PAPERS_LEAVES.get(entrant);
    if (leaves != null) {
      long nodes = entrant.twin(testbed.points, leaves).innerNodes();
      figures.put(subject + Figures.PAPERS_LEAVES, Figures.INNER_NODES, (double) nodes);
    }
    return figures;
  }

  /** As the collector left it: the present use would include whole allocation buffers. */
  private static long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .map(MemoryPoolMXBean::getCollectionUsage)
        .filter(Objects::nonNull)
        .mapToLong(MemoryUsage::getUsed)
        .sum();
  }

  /** The points are in random order, so the first half and every second one are random halves. */
  Figures update(Path home) throws IOException {
    Points all = testbed.points;
    int half = all.size() / 2;
    try (Updatable index = entrant.start(all, all.slice(0, half), pageCapacity, home)) {
      count(Stage.BUILT, index);
      Points extra = all.slice(half, all.size());
      for (int batch = 0; batch < batches(); batch++) {
        index.insert(extra.every(batches(), batch));
      }
      count(Stage.INSERTED, index);
      for (int batch = 0; batch < batches(); batch++) {
        index.delete(all.every(2 * batches(), 2 * batch));
      }
      count(Stage.DELETED, index);
    }
    return figures;
  }

  private int batches() {
    return entrant.onSample() ? SAMPLE_BATCHES : BATCHES;
  }

  private void count(Stage stage, Updatable index) throws IOException {
    Contender contender = index.contender();
    counts.take(stage.of(entrant), contender, contents(stage));
    if (contender instanceof LearnedIndex learned) {
      inspect(stage.of(entrant), learned);
    }
  }

  private String contents(Stage stage) {
    return testbed.points.size() + " points " + stage.title;
  }

  /** The figures that only one kind has. */
  private void inspect(String subject, LearnedIndex learned) {
    Structure structure = learned.index.current().structure();
    figures.putText(subject, Figures.DESCRIPTION, structure.describe());
    switch (entrant) {
      case RSMI, RSMI_UPDATED ->
          counts.takeRecall(subject + Figures.APPROXIMATE, learned, learned.approximate());
      case IFX, IFX_RTREE, IFX_QUADTREE -> {
        figures.put(subject, Figures.INNER_NODES, (double) InnerNodes.count(structure));
        figures.put(subject, Figures.INNER_BYTES, (double) InnerNodes.bytes(structure));
      }
      case SPRIG -> scoreModels(structure);
      default -> {}
    }
  }

  private void scoreModels(Structure sprig) {
    Box[] queries = testbed.queries(Workload.POINT);
    double[] xs = Arrays.stream(queries).mapToDouble(Box::x0).toArray();
    double[] ys = Arrays.stream(queries).mapToDouble(Box::y0).toArray();
    figures.put(
        Figures.PRINTED_IH_TREE, Figures.MODEL_ERROR, PrintedIhTree.meanError(sprig, xs, ys));
    for (String model : SPRIG_MODELS) {
      ModelScore score = ModelScore.of(sprig, model, xs, ys);
      figures.put(Figures.sprigModel(model), Figures.MODEL_BYTES, score.bytes());
      figures.put(Figures.sprigModel(model), Figures.MODEL_ERROR, score.meanError());
    }
  }
}
