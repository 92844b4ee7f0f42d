package org.pglsi.index.sprig;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.BlockStructure;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.BlockTable;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageMover;

/**
 * A trained SPRIG+ index, and its root block. It links to the model, which holds the grid, and to
 * the table of rows. The words are what {@link #describe} says: the model's variant, columns, rows,
 * height and bytes, the occupied cells and the pages.
 */
final class Sprig extends Block implements BlockStructure {
  private static final int MODEL = 0;
  private static final int ROWS = 1;
  private static final int CELLS_AT = 5;
  private static final int PAGES_AT = 6;

  private final int pageCapacity;

  Sprig(Block content, int pageCapacity) {
    super(content);
    this.pageCapacity = pageCapacity;
  }

  static Sprig of(IhTree model, List<Row> rows, int pageCapacity) {
    long[] words = {
      model.variant(), model.xs.parts(), model.ys.parts(), model.height, model.bytes(), 0, 0
    };
    for (Row row : rows) {
      row.forEachSegment(
          segment -> {
            words[CELLS_AT] += segment.size();
            words[PAGES_AT] += segment.pages.size();
          });
    }
    return new Sprig(new Block(words, model, BlockTable.of(rows, Row::new)), pageCapacity);
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return link == MODEL ? IhTree.adopt(stored) : new BlockTable<>(stored, Row::new);
  }

  @Override
  public Block root() {
    return this;
  }

  IhTree model() {
    return (IhTree) child(MODEL);
  }

  @SuppressWarnings("unchecked")
  BlockTable<Row> rows() {
    return (BlockTable<Row>) child(ROWS);
  }

  int occupiedCells() {
    return (int) words[CELLS_AT];
  }

  /** The upper corner of a small window is in the lower one's cell, and needs no prediction. */
  @Override
  public void window(Window window, PageSink sink) {
    IhTree model = model();
    int lower = model.locate(window.low(0), window.low(1));
    boolean oneCell =
        window.high(0) < model.xs.high(Cell.column(lower))
            && window.high(1) < model.ys.high(Cell.row(lower));
    offerCells(window, lower, oneCell ? lower : model.locate(window.high(0), window.high(1)), sink);
  }

  /** Offers the pages of a window whose corners lie in these two {@link Cell}s. */
  void offerCells(Window window, int lower, int upper, PageSink sink) {
    BlockTable<Row> rows = rows();
    for (int row = Cell.row(lower); row <= Cell.row(upper); row++) {
      rows.get(row).window(window, Cell.column(lower), Cell.column(upper), sink);
    }
  }

  @Override
  public void nearest(Frontier frontier) {
    NeighbourSearch.seed(frontier, model(), rows());
  }

  @Override
  public BlockStructure update(Entries deletes, Entries inserts, PageEditor pages) {
    GridUpdate update = new GridUpdate(model(), pageCapacity, deletes, inserts, pages);
    BlockTable<Row> updated = update.applyTo(rows());
    long[] totals = words.clone();
    totals[CELLS_AT] += update.cellsGained();
    totals[PAGES_AT] += update.pagesGained();
    return new Sprig(revised(totals).relink(ROWS, updated), pageCapacity);
  }

  @Override
  public BlockStructure moved(PageMover pages) {
    List<Row> copies = new ArrayList<>();
    for (int row = 0; row < rows().size(); row++) {
      copies.add(rows().get(row).moved(pages));
    }
    return of(model(), copies, pageCapacity);
  }

  @Override
  public void forEachPageList(Consumer<PageList> action) {
    for (int row = 0; row < rows().size(); row++) {
      rows().get(row).forEachSegment(segment -> action.accept(segment.pages));
    }
  }

  @Override
  public void sketch(Sketch sketch) {
    IhTree model = model();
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
            words[1],
            words[2],
            occupiedCells(),
            IhTree.name((int) words[0]),
            words[3],
            words[4],
            words[PAGES_AT]);
  }
}
