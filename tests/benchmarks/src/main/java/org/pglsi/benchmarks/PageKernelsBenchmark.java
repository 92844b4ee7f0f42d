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
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Window;
import org.pglsi.index.kernel.KernelChoice;
import org.pglsi.index.kernel.PageKernels;
import org.pglsi.index.kernel.PlainPageKernels;

/** The time of each page kernel on one page. Pages take turns, so branches cannot be learned. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 200, timeUnit = TimeUnit.MILLISECONDS)
public class PageKernelsBenchmark {
  private static final int PAGES = 256;
  private static final int MOST_ENTRIES = 128;

  @Param({"plain", "vector"})
  public String twin = "";

  @Param("2")
  public int dimensions;

  private final Entries[] pages = new Entries[PAGES];
  private final int[] matches = new int[MOST_ENTRIES];
  private final double[] distances = new double[MOST_ENTRIES];
  private PageKernels kernels = new PlainPageKernels();
  private Window window = new Window(2);
  private double[] origin = {};
  private int turn;

  /** Pages hold 64 to 128 entries, and the window a quarter of them. */
  @Setup
  public void fillPages() {
    if (twin.equals("vector")) {
      kernels = KernelChoice.vectorTwin(PageKernels.class);
    }
    Random random = new Random(1);
    for (int page = 0; page < PAGES; page++) {
      pages[page] = new Entries(new EntryLayout(dimensions, 0), MOST_ENTRIES);
      for (int left = MOST_ENTRIES - random.nextInt(MOST_ENTRIES / 2 + 1); left > 0; left--) {
        pages[page].add(random.doubles(dimensions).toArray(), left);
      }
    }
    origin = random.doubles(dimensions).toArray();
    window = new Window(dimensions);
    for (int axis = 0; axis < dimensions; axis++) {
      window.set(axis, 0, Math.pow(0.25, 1.0 / dimensions));
    }
  }

  @Benchmark
  public int filter() {
    return kernels.filter(pages[turn++ & (PAGES - 1)], window, matches);
  }

  @Benchmark
  public double[] distances() {
    kernels.distances(pages[turn++ & (PAGES - 1)], 0, origin, distances);
    return distances;
  }
}
