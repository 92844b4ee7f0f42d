package org.pglsi.benchmarks.harness;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.Hits;
import org.pglsi.benchmarks.yardstick.Points;
import org.pglsi.benchmarks.yardstick.Updatable;
import org.pglsi.index.Changes;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.Mark;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Window;
import org.pglsi.index.pack.Columns;
import org.pglsi.index.spi.IndexKind;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;

/** One of the product's kinds as a contender. It searches packed pages in its mapped file. */
public final class LearnedIndex implements Contender, Updatable {
  public static final EntryLayout LAYOUT = new EntryLayout(2, 0);

  /** Two coordinates and a row id. */
  private static final int ENTRY_BYTES = 24;

  public final SpatialIndex index;
  private final boolean exact;
  private final Search search = new Search(LAYOUT);
  private final Entries found = new Entries(LAYOUT, 1024);
  private final Window window = new Window(2);
  private final Window everywhere = new Window(2);
  private final double[] origin = new double[2];

  public LearnedIndex(SpatialIndex index) {
    this(index, true);
  }

  private LearnedIndex(SpatialIndex index, boolean exact) {
    this.index = index;
    this.exact = exact;
  }

  /** Builds {@code KIND[,OPTION=VALUE...]} in a new directory. */
  public static LearnedIndex build(String variant, Points points, Path directory)
      throws IOException {
    return new LearnedIndex(build(variant, points.toEntries(), directory));
  }

  /** Builds a kind that need not be registered. */
  public static LearnedIndex build(IndexKind kind, Options options, Points points, Path directory)
      throws IOException {
    IndexDefinition definition = new IndexDefinition(UUID.randomUUID(), kind, LAYOUT, options);
    return new LearnedIndex(
        SpatialIndex.build(directory, definition, points.toEntries(), () -> false));
  }

  /** Builds {@code KIND[,OPTION=VALUE...]} in a new directory, and uses {@code entries} up. */
  public static SpatialIndex build(String variant, Entries entries, Path directory)
      throws IOException {
    return SpatialIndex.build(directory, definition(variant), entries, () -> false);
  }

  /** Parses {@code KIND[,OPTION=VALUE...]}, or throws an {@link IllegalArgumentException}. */
  public static IndexDefinition definition(String variant) {
    String[] words = variant.split(",", -1);
    Map<String, String> options = new HashMap<>();
    for (int i = 1; i < words.length; i++) {
      String[] pair = words[i].split("=", 2);
      options.put(pair[0], pair.length == 2 ? pair[1] : "");
    }
    return IndexDefinition.of(UUID.randomUUID(), words[0], LAYOUT, options);
  }

  /** The same index, asked the paper's approximate queries. */
  public LearnedIndex approximate() {
    return new LearnedIndex(index, false);
  }

  @Override
  public void window(Box box, Hits out) {
    window.set(0, box.x0(), box.x1());
    window.set(1, box.y0(), box.y1());
    search.decodeOnly(Columns.rowIdsAnd(out.hasCoordinates(), false));
    search.window(index.current(), window, exact);
    deliver((int) index.current().entries(), out);
  }

  @Override
  public boolean hasNearest() {
    return true;
  }

  @Override
  public void nearest(double x, double y, int k, Hits out) {
    origin[0] = x;
    origin[1] = y;
    search.decodeOnly(Columns.rowIdsAnd(out.hasCoordinates(), false));
    search.nearest(index.current(), origin, everywhere, k, exact);
    deliver(k, out);
  }

  private void deliver(int wanted, Hits out) {
    found.clear();
    search.fill(found, wanted);
    out.adopt(found);
  }

  @Override
  public long pagesRead() {
    return search.entryPagesRead();
  }

  @Override
  public long nodesRead() {
    return search.modelPagesRead();
  }

  /** Its models count as pages of unpacked entries, which is what a tree's nodes are. */
  @Override
  public long pages() {
    long[] pages = {0};
    index.current().structure().forEachPageList(list -> pages[0] += list.size());
    int capacity = index.definition().options().get(Option.pageCapacity(0));
    return pages[0] + index.modelBytes() / ((long) ENTRY_BYTES * capacity) + 1;
  }

  @Override
  public long fileBytes() {
    return index.sizeBytes();
  }

  @Override
  public void insert(Points points) throws IOException {
    apply(points, false);
  }

  @Override
  public void delete(Points points) throws IOException {
    apply(points, true);
  }

  private void apply(Points points, boolean delete) throws IOException {
    Entries entries = points.toEntries();
    Changes changes = new Changes(LAYOUT);
    for (int i = 0; i < entries.size(); i++) {
      changes.add(entries, i, delete);
    }
    Mark mark = index.current().mark();
    index.apply(changes, mark, new Mark(mark.position() + changes.size(), 0));
  }

  /** Checkpoints, because the size of the models is that of the last manifest. */
  @Override
  public Contender contender() throws IOException {
    index.checkpoint();
    return this;
  }

  @Override
  public String toString() {
    return index.definition().kind().title();
  }

  @Override
  public void close() throws IOException {
    index.close();
  }
}
