package org.pglsi.index.lisa;

import java.util.function.Consumer;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.GrowingWindow;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;

/** A trained LISA index. */
record LisaStructure(ShardLayout layout, RadiusLattice lattice, int pageCapacity)
    implements Structure {
  @Override
  public void window(Window window, PageSink sink) {
    layout.window(window, sink);
  }

  /** Algorithm 3. */
  @Override
  public void nearest(Frontier frontier) {
    double radius = lattice.radius(frontier.origin(), frontier.wanted());
    GrowingWindow.start(frontier, radius, layout::window);
  }

  @Override
  public Structure update(Entries deletes, Entries inserts, PageEditor pages) {
    return new LisaStructure(
        layout.update(deletes, inserts, pageCapacity, pages), lattice, pageCapacity);
  }

  @Override
  public void forEachPageList(Consumer<PageList> action) {
    layout.forEachPageList(action);
  }

  @Override
  public void sketch(Sketch sketch) {
    layout.sketch(sketch);
  }

  @Override
  public String describe() {
    return layout.describe() + ", " + lattice.nodes() + " lattice nodes";
  }

  @Override
  public void write(ModelOutput out) {
    layout.write(out);
    lattice.write(out);
  }
}
