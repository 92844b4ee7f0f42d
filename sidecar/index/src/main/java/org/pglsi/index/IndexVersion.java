package org.pglsi.index;

import java.util.Arrays;
import java.util.List;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.Snapshot;

/** One immutable state of an index. Its pages can be read for as long as it is pinned. */
public final class IndexVersion {
  final Contents contents;
  final Snapshot snapshot;

  /** The number of its page file. */
  final long generation;

  // Parts of the above, one step nearer to the query path.
  final PageFile file;
  final Structure structure;
  final OddPages oddPages;
  final double[] bounds;

  private final Mark mark;

  IndexVersion(Contents contents, Snapshot snapshot, long generation, Mark mark) {
    this.contents = contents;
    this.snapshot = snapshot;
    this.generation = generation;
    this.mark = mark;
    this.file = snapshot.file();
    this.structure = contents.structure;
    this.oddPages = contents.oddPages;
    this.bounds = contents.bounds;
  }

  public long entries() {
    return contents.drift.entries();
  }

  public Mark mark() {
    return mark;
  }

  public Structure structure() {
    return structure;
  }

  /** The minima, then the maxima, of a box around the finite entries. Deletes leave it as it is. */
  public double[] bounds() {
    return Arrays.copyOf(bounds, bounds.length);
  }

  /** What the models learned, in at most {@code limit} figures. */
  public List<Sketch.Layer> sketch(int limit) {
    Sketch sketch = new Sketch(bounds);
    structure.sketch(sketch);
    return sketch.layers(limit);
  }

  /** Undoes one {@link SpatialIndex#acquire}. The caller must read no page of it afterwards. */
  public void release() {
    snapshot.release();
  }
}
