package org.pglsi.index.rsmi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;

/** Changes the blocks of leaves under their models (§5), and rewrites no page twice. */
final class BlockUpdate {
  private final EntrySet deleted;
  private final int capacity;
  private final boolean insertsNearest;
  private final PageEditor pages;
  private final int dimensions;
  private final Probe probe;
  private final Window point;

  /** The pages of the leaf in hand that may hold an entry to delete. */
  private final BitSet suspects = new BitSet();

  /** The deletes for the leaf in hand that have yet to find their entry. */
  private int unmatched;

  BlockUpdate(EntrySet deleted, Settings settings, PageEditor pages, int dimensions) {
    this.deleted = deleted;
    this.capacity = settings.pageCapacity();
    this.insertsNearest = settings.insertsNearest();
    this.pages = pages;
    this.dimensions = dimensions;
    this.probe = new Probe(dimensions);
    this.point = new Window(dimensions);
  }

  Leaf apply(Leaf leaf, Slice deletes, Slice inserts) {
    findSuspects(leaf, deletes);
    int[] chosen = new int[inserts.size()];
    Arrays.setAll(chosen, entry -> blockFor(leaf, probe.atEntry(inserts, entry)));
    Slice[] insertsOf = inserts.split(chosen, leaf.blocks());

    PageList old = leaf.pages();
    long[] noKeys = new long[old.size()];
    List<PageList> runs = new ArrayList<>();
    int[] starts = new int[leaf.blocks() + 1];
    int copied = 0;
    for (int block = 0; block < leaf.blocks(); block++) {
      int from = leaf.startOf(block);
      int to = leaf.startOf(block + 1);
      int size = to - from;
      if (insertsOf[block].size() > 0 || nextSuspect(from) < to) {
        PageDraft draft = pages.edit(old, noKeys, from, to);
        delete(draft, from, to);
        insert(draft, insertsOf[block]);
        size = draft.size();
        runs.add(old.slice(copied, from));
        runs.add(draft.finish());
        copied = to;
      }
      starts[block + 1] = starts[block] + size;
    }
    runs.add(old.slice(copied, old.size()));
    return leaf.with(PageList.concat(runs), starts, inserts.size(), dimensions);
  }

  private int blockFor(Leaf leaf, Probe insert) {
    return insertsNearest ? leaf.nearestBlock(insert) : leaf.blockOf(insert);
  }

  /** Runs a point query for each delete, but one for a run of them at the same location. */
  private void findSuspects(Leaf leaf, Slice deletes) {
    suspects.clear();
    unmatched = deletes.size();
    PageSink sink =
        (list, from, to) -> {
          for (int page = from; page < to; page++) {
            if (point.relate(list.boxes(), page) != Relation.OUTSIDE) {
              suspects.set(page);
            }
          }
        };
    for (int i = 0; i < deletes.size(); i++) {
      if (i == 0 || !deletes.sameLocation(i, i - 1)) {
        probe.atEntry(deletes, i);
        for (int axis = 0; axis < dimensions; axis++) {
          point.set(axis, probe.point[axis], probe.point[axis]);
        }
        leaf.find(point, probe, sink);
      }
    }
  }

  private int nextSuspect(int from) {
    int page = unmatched > 0 ? suspects.nextSetBit(from) : -1;
    return page < 0 ? Integer.MAX_VALUE : page;
  }

  /** The draft holds the leaf's pages {@code from..to)}. */
  private void delete(PageDraft draft, int from, int to) {
    for (int page = nextSuspect(from); page < to; page = nextSuspect(page + 1)) {
      unmatched -= draft.remove(page - from, page - from + 1, deleted);
    }
    draft.mergeShrunken(capacity);
  }

  /** Fills the room that the block's pages have, and then adds overflow pages. */
  private void insert(PageDraft draft, Slice inserts) {
    int next = inserts.from;
    for (int page = 0; page < draft.size() && next < inserts.to; page++) {
      int stop = Math.min(inserts.to, next + capacity - draft.count(page));
      if (stop > next) {
        draft.add(page, inserts.entries, inserts.order, next, stop);
        next = stop;
      }
    }
    draft.append(inserts.entries, inserts.order, next, inserts.to, capacity);
  }
}
