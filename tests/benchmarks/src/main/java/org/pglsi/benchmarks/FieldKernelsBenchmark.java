package org.pglsi.benchmarks;

import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.pglsi.index.kernel.KernelChoice;
import org.pglsi.index.pack.FieldKernels;
import org.pglsi.index.pack.PlainFieldKernels;
import org.pglsi.index.pack.Selection;

/**
 * The time to filter or unpack one column of 64 to 128 fields. Their number and width change each
 * time.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 200, timeUnit = TimeUnit.MILLISECONDS)
public class FieldKernelsBenchmark {
  private static final int RUNS = 256;

  @Param({"plain", "vector"})
  public String twin = "";

  /** The percentage of the entries that is selected. */
  @Param({"100", "50"})
  public int share;

  private final byte[] page = new byte[2048];
  private final int[] widths = new int[RUNS];
  private final int[] counts = new int[RUNS];
  private final Selection[] selections = new Selection[RUNS];
  private final Selection filtered = new Selection();
  private final double[] doubles = new double[256];
  private final long[] longs = new long[256];
  private FieldKernels kernels = new PlainFieldKernels();
  private int turn;

  @Setup
  public void fillPage() {
    if (twin.equals("vector")) {
      kernels = KernelChoice.vectorTwin(FieldKernels.class);
    }
    Random random = new Random(1);
    random.nextBytes(page);
    for (int run = 0; run < RUNS; run++) {
      widths[run] = random.nextInt(16, 46);
      counts[run] = random.nextInt(64, 129);
      selections[run] = filter(run, new Selection());
    }
  }

  private Selection filter(int run, Selection selected) {
    selected.setRange(0, counts[run]);
    kernels.keepWithin(page, run, widths[run], selected, 0, (1L << widths[run]) * share / 100);
    return selected;
  }

  @Benchmark
  public Selection keepWithin() {
    return filter(turn++ & (RUNS - 1), filtered);
  }

  @Benchmark
  public double[] decimals() {
    int run = turn++ & (RUNS - 1);
    kernels.decimals(page, run, widths[run], selections[run], run, 1e7, doubles, 0);
    return doubles;
  }

  @Benchmark
  public double[] binaries() {
    int run = turn++ & (RUNS - 1);
    kernels.binaries(page, run, widths[run], selections[run], run, 1, doubles, 0);
    return doubles;
  }

  @Benchmark
  public long[] integers() {
    int run = turn++ & (RUNS - 1);
    kernels.integers(page, run, widths[run], selections[run], run, 0xff, 8, longs, 0);
    return longs;
  }
}
