package org.pglsi.index.query;

import java.util.function.BiConsumer;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.shape.Shape;
import org.pglsi.index.store.PageList;

/** Finds a shape's candidate pages by a window query for each part, and passes each on once. */
public final class ShapePages implements PageSink {
  private final PageSink sink;
  private final Window part;
  private final LongSet seen = new LongSet();

  private ShapePages(PageSink sink, int dimensions) {
    this.sink = sink;
    this.part = new Window(dimensions);
  }

  /** {@code windowQuery} is the index's exact window query, and {@code scope} is finite. */
  public static void find(
      Shape shape, Window scope, BiConsumer<Window, PageSink> windowQuery, PageSink sink) {
    ShapePages pages = new ShapePages(sink, scope.dimensions());
    double[] bounds = scope.toBox();
    for (Window window : shape.parts()) {
      if (pages.part.setIntersection(window, bounds)) {
        windowQuery.accept(pages.part, pages);
      }
    }
  }

  /** Shrinks a finite scope to the box around the shape's parts in it; false if there are none. */
  static boolean narrow(Window scope, Shape shape) {
    double[] bounds = scope.toBox();
    double[] around = Boxes.empty(scope.dimensions(), 1);
    Window part = new Window(scope.dimensions());
    for (Window window : shape.parts()) {
      if (part.setIntersection(window, bounds)) {
        Boxes.includeAll(around, 0, part.toBox(), scope.dimensions());
      }
    }
    part.setUnbounded();
    return scope.setIntersection(part, around);
  }

  @Override
  public void offer(PageList pages, int from, int to) {
    for (int i = from; i < to; i++) {
      if (pages.relate(i, part) != Relation.OUTSIDE && seen.add(pages.ref(i))) {
        sink.offer(pages, i, i + 1);
      }
    }
  }

  @Override
  public void consult(long modelPage) {
    sink.consult(modelPage);
  }
}
