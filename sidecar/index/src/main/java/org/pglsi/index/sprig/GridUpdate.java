package org.pglsi.index.sprig;

import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.BlockTable;
import org.pglsi.index.store.KeyedUpdate;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;

/**
 * One batch of deletes and inserts, applied cell by cell so that each page is rewritten once. The
 * grid and the model stay as they are, and a cell keeps its pivot while it has several pages.
 */
final class GridUpdate {
  private final int columns;
  private final int capacity;
  private final PageEditor editor;
  private final CellOrder deletes;
  private final CellOrder inserts;
  private final KeyedUpdate keyed;
  private int nextDelete;
  private int nextInsert;
  private int cellsGained;
  private long pagesGained;

  GridUpdate(IhTree model, int capacity, Entries deletes, Entries inserts, PageEditor editor) {
    this.columns = model.xs.parts();
    this.capacity = capacity;
    this.editor = editor;
    this.deletes = new CellOrder(deletes, model, editor);
    this.inserts = new CellOrder(inserts, model, editor);
    this.keyed = new KeyedUpdate(EntrySet.of(deletes), inserts, capacity);
  }

  /** Returns the rows after the batch. The segments that it does not touch are shared. */
  BlockTable<Row> applyTo(BlockTable<Row> rows) {
    SortedMap<Integer, Row> revised = new TreeMap<>();
    while (nextCell() != CellOrder.END) {
      int row = Cell.row(nextCell());
      revised.put(row, revise(rows.get(row), row));
    }
    return rows.with(revised);
  }

  /** The cells that the batch has filled, less those that it has emptied. */
  int cellsGained() {
    return cellsGained;
  }

  long pagesGained() {
    return pagesGained;
  }

  private int nextCell() {
    return Math.min(deletes.cellAt(nextDelete), inserts.cellAt(nextInsert));
  }

  private Row revise(Row old, int row) {
    SortedMap<Integer, List<Rings>> changed = new TreeMap<>();
    for (int cell = nextCell(); Cell.row(cell) == row; cell = nextCell()) {
      int column = Cell.column(cell);
      List<Rings> cells = changed.computeIfAbsent(old.numberOf(column), old::cells);
      int slot = 0;
      while (slot < cells.size() && cells.get(slot).column < column) {
        slot++;
      }
      Rings before =
          slot < cells.size() && cells.get(slot).column == column
              ? cells.remove(slot)
              : new Rings(column, Pivot.UNUSED, new long[0], PageList.EMPTY);
      Rings after = revise(before, cell);
      if (after.pages.size() > 0) {
        cells.add(slot, after);
      }
      cellsGained += Integer.signum(after.pages.size()) - Integer.signum(before.pages.size());
      pagesGained += after.pages.size() - before.pages.size();
    }
    return old.with(changed, columns);
  }

  private Rings revise(Rings old, int cell) {
    int deleteEnd = deletes.endOf(cell, nextDelete, deletes.keys.length);
    int insertEnd = inserts.endOf(cell, nextInsert, inserts.keys.length);
    PageDraft draft = old.edit(editor);
    if (draft.size() > 0 && nextDelete < deleteEnd) {
      delete(draft, old, deleteEnd);
    }
    Pivot pivot = old.pivot;
    if (nextInsert < insertEnd && draft.size() > 1) {
      insertIntoRings(draft, pivot, insertEnd);
    } else if (nextInsert < insertEnd) {
      pivot = insertIntoOnePage(draft, insertEnd);
    }
    nextDelete = deleteEnd;
    nextInsert = insertEnd;
    long[] separators = new long[draft.size()];
    for (int page = 0; page < separators.length; page++) {
      separators[page] = draft.key(page);
    }
    return new Rings(old.column, pivot, separators, draft.finish(Rings.WITHIN_PAGES));
  }

  private void delete(PageDraft draft, Rings old, int end) {
    deletes.sortAround(old.pivot, nextDelete, end);
    keyed.delete(
        draft,
        nextDelete,
        end,
        i -> old.pageOf(deletes.keys[i] - 1),
        i -> old.pageOf(deletes.keys[i]) + 1);
    draft.mergeShrunken(capacity);
  }

  private void insertIntoRings(PageDraft draft, Pivot pivot, int end) {
    inserts.sortAround(pivot, nextInsert, end);
    keyed.insert(
        draft,
        inserts.order,
        nextInsert,
        end,
        0,
        (i, page) -> inserts.keys[i] >= draft.key(page),
        pivot::key);
  }

  /** Returns the pivot, which is chosen when the page overflows and all entries are at hand. */
  private Pivot insertIntoOnePage(PageDraft draft, int end) {
    if (draft.size() == 0) {
      draft.insertPage(0, 0);
    }
    draft.add(0, inserts.entries, inserts.order, nextInsert, end);
    int count = draft.count(0);
    if (count <= capacity) {
      return Pivot.UNUSED;
    }
    Pivot pivot = Pivot.of(draft.change(0), KeySort.identity(count), 0, count);
    draft.split(0, capacity, pivot::key);
    return pivot;
  }
}
