package org.pglsi.index.sprig;

import java.util.ArrayList;
import java.util.List;
import org.pglsi.index.data.Entries;

/** Chooses n and m: the cheapest of a ladder of sizes and shapes that does not waste space. */
final class LayoutSearch {
  private static final double SIZE_STEP = Math.sqrt(2);

  /** Columns are multiplied and rows divided by each of these. */
  private static final double[] STRETCHES = {1, SIZE_STEP, 1 / SIZE_STEP, 2, 0.5};

  /** An occupied cell has a page of its own, so the average one must fill this share of it. */
  private static final double LEAST_FILL = 0.5;

  private record Size(int columns, int rows) {}

  private LayoutSearch() {}

  static Layout cheapest(Entries entries, SprigSettings settings, Runnable checkCancelled) {
    checkCancelled.run();
    CostModel model = new CostModel(entries, settings.windowEntries(), settings.pageCapacity());
    double mostCells = Math.max(1, entries.size() / (LEAST_FILL * settings.pageCapacity()));
    // Where values repeat, many sizes give the same borders.
    List<Layout> layouts =
        candidates(settings, mostCells).stream()
            .map(size -> model.layout(size.columns, size.rows))
            .distinct()
            .toList();
    double[] times =
        layouts.parallelStream()
            .mapToDouble(
                layout -> {
                  checkCancelled.run();
                  CostModel.Estimate cost = model.estimate(layout);
                  return cost.occupiedCells() <= mostCells ? cost.time() : Double.POSITIVE_INFINITY;
                })
            .toArray();
    int best = 0;
    for (int i = 1; i < times.length; i++) {
      best = times[i] < times[best] ? i : best;
    }
    return layouts.get(best);
  }

  /** Coarsest first: from well below what uniform data needs, up to what a line needs. */
  private static List<Size> candidates(SprigSettings settings, double mostCells) {
    List<Size> sizes = new ArrayList<>();
    double finest = Math.min(Borders.MAX_PARTS, mostCells);
    double coarsest = Math.min(finest, Math.max(1, Math.sqrt(mostCells) / 8));
    for (double side = coarsest; side < finest * SIZE_STEP; side *= SIZE_STEP) {
      for (double stretch : STRETCHES) {
        sizes.add(
            new Size(
                parts(settings.columns(), side * stretch), parts(settings.rows(), side / stretch)));
      }
    }
    return sizes.stream().distinct().toList();
  }

  private static int parts(int given, double proposed) {
    return given > 0 ? given : (int) Math.min(Borders.MAX_PARTS, Math.max(1, Math.round(proposed)));
  }
}
