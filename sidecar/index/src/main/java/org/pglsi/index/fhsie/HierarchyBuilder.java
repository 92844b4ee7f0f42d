package org.pglsi.index.fhsie;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageWriter;

/** Trains the hierarchy level by level on every core, writes the blocks, and fits the grid. */
final class HierarchyBuilder {
  private static final int ASSIGNMENT_CHUNK = 1 << 15;

  /** A trained model. Centre c has the entries {@code order[cuts[c]..cuts[c + 1])}. */
  private static final class Split {
    final Centres centres;
    final int[] cuts;

    Split(Centres centres, int[] cuts) {
      this.centres = centres;
      this.cuts = cuts;
    }
  }

  private final Entries entries;
  private final Settings settings;
  private final PageWriter pages;
  private final int[] order;

  HierarchyBuilder(Entries entries, Settings settings, PageWriter pages) {
    this.entries = entries;
    this.settings = settings;
    this.pages = pages;
    this.order = KeySort.identity(entries.size());
  }

  Fhsie build() {
    int height = settings.heightFor(entries.size());
    List<Centres> inner = new ArrayList<>();
    List<Split> level = List.of(split(0, entries.size(), height));
    for (int levels = height - 1; levels > 0; levels--) {
      level.forEach(parent -> inner.add(parent.centres));
      level = children(level, levels);
    }
    List<Clusters> bottom = level.parallelStream().map(this::clusters).toList();
    GridShape grid = GridShape.fit(bottom, entries.dimensions(), settings.radiusPercentile());
    return Fhsie.of(inner, bottom, grid, settings, pages::checkCancelled);
  }

  private List<Split> children(List<Split> parents, int levels) {
    int[] ends =
        parents.stream().flatMapToInt(parent -> Arrays.stream(parent.cuts).skip(1)).toArray();
    return IntStream.range(0, ends.length)
        .parallel()
        .mapToObj(child -> split(child == 0 ? 0 : ends[child - 1], ends[child], levels))
        .toList();
  }

  /** Trains a model, groups the entries by its final centres, and drops the centres without any. */
  private Split split(int from, int to, int levels) {
    pages.checkCancelled();
    int count = settings.centresFor(to - from, levels);
    Centres centres =
        KMeans.train(entries, order, from, to, count, settings, pages::checkCancelled);
    byte[] labels = assign(centres, from, to);
    int[] starts = new int[count + 1];
    starts[0] = from;
    for (byte label : labels) {
      starts[label + 1]++;
    }
    // An index of no entries keeps one cluster, for later inserts.
    int[] used = IntStream.range(0, count).filter(c -> starts[c + 1] > 0 || from == to).toArray();
    for (int centre = 0; centre < count; centre++) {
      starts[centre + 1] += starts[centre];
    }
    int[] cuts = new int[used.length + 1];
    Arrays.setAll(cuts, i -> i < used.length ? starts[used[i]] : to);
    int[] members = Arrays.copyOfRange(order, from, to);
    for (int i = 0; i < labels.length; i++) {
      order[starts[labels[i]]++] = members[i];
    }
    return new Split(centres.keep(used), cuts);
  }

  private byte[] assign(Centres centres, int from, int to) {
    byte[] labels = new byte[to - from];
    IntStream.rangeClosed(0, labels.length / ASSIGNMENT_CHUNK)
        .parallel()
        .forEach(
            chunk -> {
              pages.checkCancelled();
              int first = chunk * ASSIGNMENT_CHUNK;
              int count = Math.min(ASSIGNMENT_CHUNK, labels.length - first);
              double[][] columns = gather(from + first, count);
              double[] point = new double[columns.length];
              for (int i = 0; i < count; i++) {
                for (int axis = 0; axis < point.length; axis++) {
                  point[axis] = columns[axis][i];
                }
                labels[first + i] = (byte) centres.nearest(point);
              }
            });
    return labels;
  }

  /** In a loop of their own, the cache misses overlap. */
  private double[][] gather(int from, int count) {
    double[][] columns = new double[entries.dimensions()][count];
    for (int axis = 0; axis < columns.length; axis++) {
      double[] all = entries.axis(axis);
      for (int i = 0; i < count; i++) {
        columns[axis][i] = all[order[from + i]];
      }
    }
    return columns;
  }

  /** Sorts each cluster on the first axis, and cuts it evenly into the fewest blocks. */
  private Clusters clusters(Split split) {
    int count = split.centres.count();
    double[] squaredRadii = new double[count];
    int[] starts = new int[count + 1];
    double[] point = new double[entries.dimensions()];
    IntStream.Builder cuts = IntStream.builder().add(split.cuts[0]);
    for (int cluster = 0; cluster < count; cluster++) {
      int from = split.cuts[cluster];
      int size = split.cuts[cluster + 1] - from;
      KeySort.sortBy(entries.axis(0), order, from, from + size);
      for (int i = from; i < from + size; i++) {
        double square = split.centres.squaredDistance(cluster, entries.point(order[i], point));
        squaredRadii[cluster] = Math.max(squaredRadii[cluster], square);
      }
      int blocks = (size + settings.blockCapacity() - 1) / settings.blockCapacity();
      for (int block = 1; block <= blocks; block++) {
        cuts.add(from + (int) ((long) block * size / blocks));
      }
      starts[cluster + 1] = starts[cluster] + blocks;
    }
    PageList blocks = pages.write(entries, order, cuts.build().toArray(), Clusters.PAGE_ORDER);
    return new Clusters(split.centres, squaredRadii, starts, blocks);
  }
}
