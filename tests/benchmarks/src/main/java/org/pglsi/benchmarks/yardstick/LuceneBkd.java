package org.pglsi.benchmarks.yardstick;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import org.apache.lucene.index.PointValues.IntersectVisitor;
import org.apache.lucene.index.PointValues.PointTree;
import org.apache.lucene.index.PointValues.Relation;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.NumericUtils;
import org.apache.lucene.util.bkd.BKDConfig;
import org.apache.lucene.util.bkd.BKDReader;
import org.apache.lucene.util.bkd.BKDWriter;

/** Lucene's BKD tree on a mapped file, without a searcher around it. Ids must fit an int. */
public final class LuceneBkd implements Contender {
  private static final String FILE = "points";
  private static final int SORT_MEGABYTES = 1024;

  private final Directory directory;
  private final IndexInput input;

  /** One cursor serves all queries, so that none pays for its buffers. */
  private final PointTree tree;

  private final Visitor visitor = new Visitor();
  private final int pageCapacity;
  private long pagesRead;

  public LuceneBkd(Points points, int pageCapacity, Path home) throws IOException {
    this.pageCapacity = pageCapacity;
    directory = new MMapDirectory(home);
    long metadata = write(points);
    input = directory.openInput(FILE, IOContext.DEFAULT);
    input.seek(metadata);
    tree = new BKDReader(input, input, input).getPointTree();
  }

  /** Returns where the metadata start. */
  private long write(Points points) throws IOException {
    BKDConfig config = new BKDConfig(2, 2, Long.BYTES, pageCapacity);
    int idLimit = 1;
    for (long id : points.ids) {
      idLimit = Math.max(idLimit, Math.toIntExact(id + 1));
    }
    try (BKDWriter writer =
            new BKDWriter(idLimit, directory, "sort", config, SORT_MEGABYTES, points.size());
        IndexOutput out = directory.createOutput(FILE, IOContext.DEFAULT)) {
      byte[] packed = new byte[2 * Long.BYTES];
      for (int i = 0; i < points.size(); i++) {
        NumericUtils.longToSortableBytes(sortable(points.x[i]), packed, 0);
        NumericUtils.longToSortableBytes(sortable(points.y[i]), packed, Long.BYTES);
        writer.add(packed, (int) points.ids[i]);
      }
      var writeIndex = writer.finish(out, out, out);
      long metadata = out.getFilePointer();
      writeIndex.run();
      return metadata;
    }
  }

  /** Adding zero turns −0.0 into 0.0. */
  private static long sortable(double value) {
    return NumericUtils.doubleToSortableLong(value + 0.0);
  }

  @Override
  public void window(Box box, Hits out) {
    pagesRead = 0;
    visitor.start(box, out);
    try {
      search();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void search() throws IOException {
    Relation relation = visitor.relate(tree.getMinPackedValue(), tree.getMaxPackedValue());
    if (relation == Relation.CELL_OUTSIDE_QUERY) {
      return;
    }
    if (relation == Relation.CELL_CROSSES_QUERY && tree.moveToChild()) {
      do {
        search();
      } while (tree.moveToSibling());
      tree.moveToParent();
    } else {
      pagesRead += (tree.size() + pageCapacity - 1) / pageCapacity;
      visitor.inside = relation == Relation.CELL_INSIDE_QUERY;
      tree.visitDocValues(visitor);
    }
  }

  @Override
  public long pagesRead() {
    return pagesRead;
  }

  @Override
  public long fileBytes() {
    return input.length();
  }

  @Override
  public void close() throws IOException {
    input.close();
    directory.close();
  }

  private static final class Visitor implements IntersectVisitor {
    private Hits out = new Hits();
    private long x0;
    private long y0;
    private long x1;
    private long y1;

    /** Whether the points that come next need no test. */
    private boolean inside;

    void start(Box box, Hits hits) {
      out = hits;
      x0 = sortable(box.x0());
      y0 = sortable(box.y0());
      x1 = sortable(box.x1());
      y1 = sortable(box.y1());
    }

    @Override
    public void visit(int id) {
      throw new IllegalStateException("Lucene withheld the coordinates of " + id);
    }

    @Override
    public void visit(int id, byte[] point) {
      if (inside || holds(point)) {
        out.add(
            NumericUtils.sortableLongToDouble(axis(point, 0)),
            NumericUtils.sortableLongToDouble(axis(point, 1)),
            id);
      }
    }

    /** Lucene asks this of a leaf's own box, and decodes no values for a leaf that is inside. */
    @Override
    public Relation compare(byte[] low, byte[] high) {
      Relation relation = inside ? Relation.CELL_INSIDE_QUERY : relate(low, high);
      inside = relation == Relation.CELL_INSIDE_QUERY;
      return inside ? Relation.CELL_CROSSES_QUERY : relation;
    }

    Relation relate(byte[] low, byte[] high) {
      if (axis(low, 0) > x1 || axis(high, 0) < x0 || axis(low, 1) > y1 || axis(high, 1) < y0) {
        return Relation.CELL_OUTSIDE_QUERY;
      }
      return holds(low) && holds(high) ? Relation.CELL_INSIDE_QUERY : Relation.CELL_CROSSES_QUERY;
    }

    private boolean holds(byte[] point) {
      long x = axis(point, 0);
      long y = axis(point, 1);
      return x >= x0 && x <= x1 && y >= y0 && y <= y1;
    }

    private static long axis(byte[] point, int axis) {
      return NumericUtils.sortableBytesToLong(point, axis * Long.BYTES);
    }
  }
}
