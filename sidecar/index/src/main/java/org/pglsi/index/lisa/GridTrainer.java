package org.pglsi.index.lisa;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.Sample;
import org.pglsi.index.store.PageWriter;

/** Chooses the grid's borders, axis by axis, from quantiles of a sample (§3.1). */
final class GridTrainer {
  private static final int SAMPLES_PER_CELL = 16;
  private static final int LEAST_SAMPLES = 1 << 16;

  /** The variance of the parts' sizes, over their squared mean, that calls for modified borders. */
  private static final double UNEVEN = 0.1;

  private GridTrainer() {}

  static Grid train(Entries entries, LisaSettings settings, PageWriter pages) {
    int[] parts = settings.partsPerAxis(entries.size(), entries.dimensions());
    int cells = Arrays.stream(parts).reduce(1, Math::multiplyExact);
    int[] sample =
        Sample.positions(entries.size(), Math.max(LEAST_SAMPLES, SAMPLES_PER_CELL * cells));
    GridAxis[] axes = new GridAxis[parts.length];
    int[] parentOf = new int[sample.length];
    int parents = 1;
    for (int axis = 0; axis < axes.length; axis++) {
      pages.checkCancelled();
      double[] column = entries.axis(axis);
      double[] values = Arrays.stream(sample).mapToDouble(entry -> column[entry]).toArray();
      axes[axis] = cut(values, parentOf, parents, parts[axis], settings.partitioning());
      parentOf = place(axes[axis], values, parentOf);
      parents = axes[axis].parts(parents);
    }
    return new Grid(axes, settings.byArea());
  }

  private static GridAxis cut(
      double[] values, int[] parentOf, int parents, int parts, LisaSettings.Partitioning strategy) {
    double[] sorted = values.clone();
    Arrays.parallelSort(sorted);
    double[] overall = GridAxis.quantiles(sorted, parts);
    GridAxis original = GridAxis.of(List.of(overall));
    boolean modify =
        switch (strategy) {
          case ORIGINAL -> false;
          case MODIFIED -> true;
          case AUTO -> isUneven(sizes(place(original, values, parentOf), original.parts(parents)));
        };
    if (!modify || parents == 1) {
      return original;
    }
    int[] left = sizes(parentOf, parents);
    double[][] byParent = Arrays.stream(left).mapToObj(double[]::new).toArray(double[][]::new);
    for (int i = 0; i < values.length; i++) {
      byParent[parentOf[i]][--left[parentOf[i]]] = values[i];
    }
    Arrays.stream(byParent).parallel().forEach(Arrays::sort);
    double[] uncut = {overall[0], overall[overall.length - 1]};
    return GridAxis.of(
        Arrays.stream(byParent)
            .map(own -> own.length == 0 ? uncut : GridAxis.quantiles(own, parts))
            .toList());
  }

  private static int[] place(GridAxis axis, double[] values, int[] parentOf) {
    return IntStream.range(0, values.length)
        .parallel()
        .map(i -> axis.part(parentOf[i], axis.slot(parentOf[i], values[i])))
        .toArray();
  }

  private static int[] sizes(int[] partOf, int parts) {
    int[] sizes = new int[parts];
    for (int part : partOf) {
      sizes[part]++;
    }
    return sizes;
  }

  /** Sampling alone gives a variance equal to the mean, which does not count. */
  private static boolean isUneven(int[] sizes) {
    double mean = Arrays.stream(sizes).average().orElse(0);
    double variance =
        Arrays.stream(sizes).mapToDouble(size -> (size - mean) * (size - mean)).average().orElse(0);
    return variance - mean > UNEVEN * mean * mean;
  }
}
