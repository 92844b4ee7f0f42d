package org.pglsi.benchmarks.harness;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.Hits;

/**
 * The times of contenders that ran one workload in alternating turns, in one JVM. The machine's
 * speed drifts by more than many of them differ, but neighbouring turns meet the same machine.
 */
public final class Turns {
  public static final int TIMED = 15;
  private static final int WARM = 3;

  /** On a small set the warm turns end before the JIT does. Tests have no use for the wait. */
  private static final long LEAST_WARM_NANOS =
      TimeUnit.MILLISECONDS.toNanos(Long.getLong("lsi.warmMillis", 2000));

  /** Microseconds a query, by contender and turn. */
  private final double[][] micros;

  private final double[] pages;

  private Turns(int contenders) {
    micros = new double[contenders][TIMED];
    pages = new double[contenders];
  }

  /**
   * Checks the answers, warms every workload up, and only then times each. A turn runs all of a
   * workload's queries, so that no contender finds pages that the last one left in the caches.
   *
   * @param coordinates whether the queries return x and y beside the id
   * @throws IllegalStateException if two contenders give different answers
   */
  public static Map<Workload, Turns> take(
      List<? extends Contender> contenders,
      Testbed testbed,
      List<Workload> workloads,
      boolean coordinates) {
    List<Hits> hits =
        Stream.generate(() -> new Hits(coordinates)).limit(contenders.size()).toList();
    Map<Workload, Turns> all = new EnumMap<>(Workload.class);
    for (Workload workload : workloads) {
      Turns turns = new Turns(contenders.size());
      turns.check(contenders, testbed, workload, hits);
      long start = System.nanoTime();
      do {
        turns.run(WARM, contenders, testbed, workload, hits);
      } while (System.nanoTime() - start < LEAST_WARM_NANOS);
      all.put(workload, turns);
    }
    all.forEach((workload, turns) -> turns.run(TIMED, contenders, testbed, workload, hits));
    return all;
  }

  private void check(
      List<? extends Contender> contenders, Testbed testbed, Workload workload, List<Hits> hits) {
    long expected = 0;
    for (int i = 0; i < contenders.size(); i++) {
      Reading reading = Reading.of(contenders.get(i), testbed, workload, hits.get(i));
      pages[i] = reading.pages();
      if (i == 0) {
        expected = reading.digest();
      } else if (reading.digest() != expected) {
        throw new IllegalStateException(
            "contenders 1 and %d of %s give different answers to %s"
                .formatted(i + 1, contenders, workload));
      }
    }
  }

  private void run(
      int turns,
      List<? extends Contender> contenders,
      Testbed testbed,
      Workload workload,
      List<Hits> hits) {
    for (int turn = 0; turn < turns; turn++) {
      for (int i = 0; i < contenders.size(); i++) {
        Lap lap = Lap.run(contenders.get(i), testbed, workload, 0, workload.queries, hits.get(i));
        micros[i][turn] = (double) lap.nanos() / 1e3 / workload.queries;
      }
    }
  }

  /** The median time of a query. */
  public double micros(int contender) {
    return median(micros[contender]);
  }

  /** The median over the turns of a contender's speed, as a multiple of a rival's. */
  public double speed(int contender, int rival) {
    double[] speeds = new double[TIMED];
    Arrays.setAll(speeds, turn -> micros[rival][turn] / micros[contender][turn]);
    return median(speeds);
  }

  /** The mean number of pages that a query read. */
  public double pages(int contender) {
    return pages[contender];
  }

  public static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }
}
