package org.pglsi.benchmarks.papers;

import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.runner.options.WarmupMode;
import org.pglsi.benchmarks.harness.Testbed;
import org.pglsi.benchmarks.harness.Workload;
import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.Hits;

/**
 * Times a contender that this JVM has already built. JMH does not fork, which would build again.
 */
@State(Scope.Thread)
public class QueryBenchmark {
  static final int WARMUPS = 3;
  static final int ITERATIONS = 5;
  static final int ITERATION_MILLIS = 100;

  private record Subject(Contender contender, Testbed testbed) {}

  private static volatile @Nullable Subject subject;

  @Param public Workload workload = Workload.POINT;

  private final Hits hits = new Hits();
  private final Subject built =
      Objects.requireNonNull(subject, "nothing is built; use tests/benchmarks/run papers");
  private Box[] queries = {};
  private int next;

  /** Notes the median time of each workload. All are warmed up before the first is measured. */
  static void time(String name, Contender contender, Testbed testbed, Figures figures)
      throws RunnerException {
    subject = new Subject(contender, testbed);
    Options options =
        new OptionsBuilder()
            .include(QueryBenchmark.class.getName())
            .param(
                "workload",
                Workload.of(contender).stream().map(Workload::name).toArray(String[]::new))
            .forks(0)
            .mode(Mode.AverageTime)
            .timeUnit(TimeUnit.MICROSECONDS)
            .warmupMode(WarmupMode.BULK_INDI)
            .warmupIterations(WARMUPS)
            .warmupTime(TimeValue.milliseconds(ITERATION_MILLIS))
            .measurementIterations(ITERATIONS)
            .measurementTime(TimeValue.milliseconds(ITERATION_MILLIS))
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    for (RunResult result : new Runner(options).run()) {
      Workload timed = Workload.valueOf(result.getParams().getParam("workload"));
      figures.put(
          name, Figures.MICROS, timed, result.getPrimaryResult().getStatistics().getPercentile(50));
    }
  }

  @Setup
  public void takeQueries() {
    queries = built.testbed.queries(workload);
  }

  @Benchmark
  public Hits query() {
    next = next + 1 == queries.length ? 0 : next + 1;
    workload.run(built.contender, queries[next], hits);
    return hits;
  }
}
