package org.pglsi.benchmarks.harness;

import java.util.List;
import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.Hits;

/** The queries of all experiments. Each stands at a random point of the data. */
public enum Workload {
  POINT("Point", 1, 65_536, 8192),
  WINDOW_10("Window of 10", 10, 65_536, 8192),
  WINDOW_1000("Window of 1,000", 1000, 4096, 1024),
  WINDOW_100000("Window of 100,000", 100_000, 48, 48),
  NEAREST_10("10 nearest", 10, 65_536, 8192);

  public static final List<Workload> ALL = List.of(values());
  public static final List<Workload> WINDOWS = List.of(WINDOW_10, WINDOW_1000, WINDOW_100000);

  public final String title;

  /** A window is the bounding box of this many nearest neighbours, and kNN asks for as many. */
  public final int neighbours;

  /** Timing cycles through these. They touch more pages than the processor's caches hold. */
  public final int queries;

  /** The first so many queries have their answers checked and their pages counted. */
  public final int checked;

  Workload(String title, int neighbours, int queries, int checked) {
    this.title = title;
    this.neighbours = neighbours;
    this.queries = queries;
    this.checked = checked;
  }

  public static List<Workload> of(Contender contender) {
    return ALL.stream().filter(w -> w != NEAREST_10 || contender.hasNearest()).toList();
  }

  public void run(Contender contender, Box query, Hits out) {
    if (this == NEAREST_10) {
      contender.nearest(query.x0(), query.y0(), neighbours, out.clear());
    } else {
      contender.window(query, out.clear());
    }
  }
}
