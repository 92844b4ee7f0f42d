package org.pglsi.index.lisa;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.GrowingWindow;
import org.pglsi.index.query.NearestCursor;
import org.pglsi.index.sort.Sample;
import org.pglsi.index.store.PageReader;
import org.pglsi.index.store.PageWriter;

/** Trains the lattice on real kNN queries, from a sample of the entries, over the new pages. */
final class LatticeTrainer {
  private static final int SAMPLES_PER_NODE = 6;
  private static final int ENTRIES_PER_NODE = 256;
  private static final int QUERIES_PER_TASK = 128;

  private final MappedOrder sorted;
  private final ShardLayout layout;
  private final PageWriter pages;
  private final Window bounds;

  LatticeTrainer(MappedOrder sorted, ShardLayout layout, PageWriter pages) {
    this.sorted = sorted;
    this.layout = layout;
    this.pages = pages;
    int dimensions = sorted.entries().dimensions();
    double[] box = Boxes.empty(dimensions, 1);
    layout.forEachPageList(list -> list.includeIn(box, 0));
    this.bounds =
        Window.of(
            Arrays.copyOf(box, dimensions), Arrays.copyOfRange(box, dimensions, 2 * dimensions));
  }

  RadiusLattice train(int mostNodes) {
    Entries entries = sorted.entries();
    int nodes = Math.min(mostNodes, entries.size() / ENTRIES_PER_NODE);
    int side = Math.max(2, (int) StrictMath.pow(nodes + 0.5, 1.0 / entries.dimensions()));
    int[] sample = Sample.positions(entries.size(), SAMPLES_PER_NODE * Math.max(4, nodes));
    double[] radii = new double[sample.length];
    IntStream.range(0, (sample.length + QUERIES_PER_TASK - 1) / QUERIES_PER_TASK)
        .parallel()
        .forEach(task -> measure(sample, task * QUERIES_PER_TASK, radii));
    int[] usable =
        IntStream.range(0, sample.length)
            .filter(i -> radii[i] > 0 && Double.isFinite(radii[i]))
            .toArray();
    Entries points = new Entries(entries.layout(), usable.length);
    int[] picks = Arrays.stream(usable).map(i -> sorted.order()[sample[i]]).toArray();
    points.addPicked(entries, picks, 0, picks.length);
    return RadiusLattice.fit(
        points, Arrays.stream(usable).mapToDouble(i -> radii[i]).toArray(), side);
  }

  private void measure(int[] sample, int from, double[] radii) {
    Entries entries = sorted.entries();
    double[] origin = new double[entries.dimensions()];
    NearestCursor cursor = new NearestCursor(entries.layout(), new PageReader(), bounds, origin);
    Entries found = new Entries(entries.layout(), RadiusLattice.NEIGHBOURS);
    for (int i = from; i < Math.min(sample.length, from + QUERIES_PER_TASK); i++) {
      pages.checkCancelled();
      entries.point(sorted.order()[sample[i]], origin);
      double guess = nearestInOrder(sample[i], origin);
      if (guess > 0) {
        cursor.reset(pages.file(), false, RadiusLattice.NEIGHBOURS);
        GrowingWindow.start(cursor, guess, layout::window);
        found.clear();
        cursor.fill(found, RadiusLattice.NEIGHBOURS);
        radii[i] = Distance.between(origin, found, found.size() - 1);
      }
    }
  }

  /**
   * The least positive distance to the entries around {@code position} in mapped order. It is zero
   * amid a heap of entries at one spot, which has no radius to learn.
   */
  private double nearestInOrder(int position, double[] origin) {
    int from = Math.max(0, position - RadiusLattice.NEIGHBOURS);
    int to = Math.min(sorted.order().length, position + RadiusLattice.NEIGHBOURS);
    double least = 0;
    for (int i = from; i < to; i++) {
      double distance = Distance.between(origin, sorted.entries(), sorted.order()[i]);
      least = distance > 0 && (least == 0 || distance < least) ? distance : least;
    }
    return least;
  }
}
