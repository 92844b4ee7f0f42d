package org.pglsi.index.sprig;

import java.util.Arrays;
import java.util.function.Consumer;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;

/** A trained SPRIG+ index: the model, which holds the grid, and the table of cells. */
final class Sprig implements Structure {
  private final IhTree model;
  private final CellRow[] rows;
  private final int pageCapacity;

  Sprig(IhTree model, CellRow[] rows, int pageCapacity) {
    this.model = model;
    this.rows = rows;
    this.pageCapacity = pageCapacity;
  }

  IhTree model() {
    return model;
  }

  int occupiedCells() {
    return Arrays.stream(rows).mapToInt(CellRow::size).sum();
  }

  /** The upper corner of a small window is in the lower one's cell, and needs no prediction. */
  @Override
  public void window(Window window, PageSink sink) {
    int lower = model.locate(window.low(0), window.low(1));
    boolean oneCell =
        window.high(0) < model.xs.high(Cell.column(lower))
            && window.high(1) < model.ys.high(Cell.row(lower));
    int upper = oneCell ? lower : model.locate(window.high(0), window.high(1));
    for (int row = Cell.row(lower); row <= Cell.row(upper); row++) {
      rows[row].window(window, Cell.column(lower), Cell.column(upper), sink);
    }
  }

  @Override
  public void nearest(Frontier frontier) {
    NeighbourSearch.seed(frontier, model, rows);
  }

  @Override
  public Structure update(Entries deletes, Entries inserts, PageEditor pages) {
    GridUpdate update = new GridUpdate(model, pageCapacity, deletes, inserts, pages);
    return new Sprig(model, update.applyTo(rows), pageCapacity);
  }

  @Override
  public void forEachPageList(Consumer<PageList> action) {
    for (CellRow row : rows) {
      action.accept(row.pages);
    }
  }

  @Override
  public void sketch(Sketch sketch) {
    double far = Double.POSITIVE_INFINITY;
    Sketch.Part column = new Sketch.Part("column", 0);
    for (int x = 0; x < model.xs.parts(); x++) {
      sketch.addCell(column, 0, model.xs.low(x), -far, model.xs.high(x), far);
    }
    Sketch.Part row = new Sketch.Part("row", 0);
    for (int y = 0; y < model.ys.parts(); y++) {
      sketch.addCell(row, 0, -far, model.ys.low(y), far, model.ys.high(y));
    }
  }

  @Override
  public String describe() {
    return "%d x %d cells (%d occupied), %s of height %d in %d bytes, %d pages"
        .formatted(
            model.xs.parts(),
            model.ys.parts(),
            occupiedCells(),
            model.name(),
            model.height,
            model.bytes(),
            Arrays.stream(rows).mapToInt(row -> row.pages.size()).sum());
  }

  /** The borders of x and of y, then each row from the bottom. */
  @Override
  public void write(ModelOutput out) {
    model.xs.write(out);
    model.ys.write(out);
    for (CellRow row : rows) {
      row.write(out);
    }
  }
}
