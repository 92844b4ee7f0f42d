package org.pglsi.index.sprig;

import java.util.ArrayList;
import java.util.List;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.store.KeyedUpdate;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;

/**
 * One batch of deletes and inserts, applied cell by cell so that each page is rewritten once. The
 * grid and the model stay as they are, and a cell keeps its pivot while it has entries.
 */
final class GridUpdate {
  private final int capacity;
  private final PageEditor editor;
  private final CellOrder deletes;
  private final CellOrder inserts;
  private final KeyedUpdate keyed;
  private int nextDelete;
  private int nextInsert;

  GridUpdate(IhTree model, int capacity, Entries deletes, Entries inserts, PageEditor editor) {
    this.capacity = capacity;
    this.editor = editor;
    this.deletes = new CellOrder(deletes, model, editor);
    this.inserts = new CellOrder(inserts, model, editor);
    this.keyed = new KeyedUpdate(EntrySet.of(deletes), inserts, capacity);
  }

  /** Returns the rows after the batch. Those that it does not touch are shared. */
  CellRow[] applyTo(CellRow[] rows) {
    CellRow[] updated = rows.clone();
    while (nextCell() != CellOrder.END) {
      int row = Cell.row(nextCell());
      updated[row] = revise(rows[row], row);
    }
    return updated;
  }

  private int nextCell() {
    return Math.min(deletes.cellAt(nextDelete), inserts.cellAt(nextInsert));
  }

  private CellRow revise(CellRow old, int row) {
    RowBuilder revised = new RowBuilder();
    List<PageList> parts = new ArrayList<>();
    int done = 0;
    for (int cell = nextCell(); Cell.row(cell) == row; cell = nextCell()) {
      int slot = old.slotFrom(Cell.column(cell));
      parts.add(revised.copy(old, done, slot));
      boolean occupied = old.column(slot) == Cell.column(cell);
      done = occupied ? slot + 1 : slot;
      int deleteEnd = deletes.endOf(cell, nextDelete, deletes.keys.length);
      int insertEnd = inserts.endOf(cell, nextInsert, inserts.keys.length);
      if (occupied || nextInsert < insertEnd) {
        Pivot pivot =
            occupied
                ? old.pivot(slot)
                : Pivot.onRim(inserts.entries, inserts.order, nextInsert, insertEnd);
        PageDraft draft =
            editor.edit(old.pages, old.separators, old.firstPage(slot), old.firstPage(done));
        if (occupied && nextDelete < deleteEnd) {
          delete(draft, old, slot, deleteEnd);
        }
        if (nextInsert < insertEnd) {
          insert(draft, pivot, insertEnd);
        }
        parts.add(draft.finish());
        if (draft.size() > 0) {
          revised.startCell(Cell.column(cell), pivot);
        }
        for (int page = 0; page < draft.size(); page++) {
          revised.addPage(draft.key(page));
        }
      }
      nextDelete = deleteEnd;
      nextInsert = insertEnd;
    }
    parts.add(revised.copy(old, done, old.size()));
    return revised.finish(PageList.concat(parts));
  }

  private void delete(PageDraft draft, CellRow old, int slot, int end) {
    deletes.sortAround(old.pivot(slot), nextDelete, end);
    int start = old.firstPage(slot);
    keyed.delete(
        draft,
        nextDelete,
        end,
        i -> old.pageOf(slot, deletes.keys[i] - 1) - start,
        i -> old.pageOf(slot, deletes.keys[i]) + 1 - start);
    draft.mergeShrunken(capacity);
  }

  private void insert(PageDraft draft, Pivot pivot, int end) {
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
}
