package org.pglsi.index.rsmi;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageList;

/** Pages in rank-space order, and the model that predicts a point's page among them. */
final class Leaf extends Node {
  private final PageList pages;

  /** Absent where there is nothing to predict: one page, or entries all at one location. */
  private final @Nullable PagePredictor predictor;

  Leaf(PageList pages, @Nullable PagePredictor predictor, int dimensions) {
    super(pages.boxes(), dimensions);
    this.pages = pages;
    this.predictor = predictor;
  }

  static Leaf readContent(ModelInput in, int dimensions) {
    PageList pages = PageList.read(in);
    if (pages.boxes().length != 2 * dimensions * pages.size()) {
      throw in.damaged("a leaf's boxes do not fit its pages");
    }
    boolean trained = in.readInt() != 0;
    return new Leaf(
        pages, trained ? PagePredictor.read(in, dimensions, pages.size()) : null, dimensions);
  }

  @Override
  void write(ModelOutput out) {
    out.writeInt(LEAF);
    pages.write(out);
    out.writeInt(predictor == null ? 0 : 1);
    if (predictor != null) {
      predictor.write(out);
    }
  }

  PageList pages() {
    return pages;
  }

  @Nullable PagePredictor predictor() {
    return predictor;
  }

  @Override
  long entries() {
    return pages.entries();
  }

  @Override
  Leaf leafOf(Probe probe) {
    return this;
  }

  @Override
  void forEachLeaf(Consumer<Leaf> action) {
    action.accept(this);
  }

  /** The end of Algorithm 1: offers the pages within the error bounds of the probe's page. */
  void find(Window point, Probe probe, PageSink sink) {
    if (predictor == null) {
      search(point, sink);
    } else {
      int predicted = predictor.predict(probe);
      search(point, predictor.from(predicted), predictor.to(predicted), sink);
    }
  }

  @Override
  void scanBetween(Window window, long starts, long ends, Probe probe, PageSink sink) {
    if (predictor == null) {
      search(window, sink);
      return;
    }
    int from = starts == 0 ? 0 : parts();
    int to = ends == 0 ? parts() : 0;
    for (long rest = starts | ends; rest != 0; rest &= rest - 1) {
      long corner = Long.lowestOneBit(rest);
      int predicted = predictor.predict(probe.atCorner(window, Long.numberOfTrailingZeros(corner)));
      if ((starts & corner) != 0) {
        from = Math.min(from, predictor.from(predicted));
      }
      if ((ends & corner) != 0) {
        to = Math.max(to, predictor.to(predicted));
      }
    }
    search(window, from, to, sink);
  }

  @Override
  void searchParts(Window window, int from, int to, PageSink sink) {
    sink.offer(pages, from, to);
  }

  @Override
  void addParts(Frontier frontier, int from, int to) {
    frontier.offer(pages, from, to);
  }
}
