package org.pglsi.index.rsmi;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageOrder;

/** Changes the blocks of leaves under their models (§5), and rewrites no page twice. */
final class BlockUpdate {
  private final EntrySet deleted;
  private final int capacity;
  private final Settings settings;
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
    this.settings = settings;
    this.pages = pages;
    this.dimensions = dimensions;
    this.probe = new Probe(dimensions);
    this.point = new Window(dimensions);
  }

  Leaf apply(Leaf leaf, Slice deletes, Slice inserts) {
    findSuspects(leaf, deletes);
    Slice[] insertsOf = place(leaf, inserts);
    PageList old = leaf.pages();
    long[] noKeys = new long[old.size()];
    List<PageList> runs = new ArrayList<>();
    int[] starts = new int[leaf.blocks() + 1];
    int copied = 0;
    for (int block = 0; block < leaf.blocks(); block++) {
      int from = leaf.startOf(block);
      int to = leaf.startOf(block + 1);
      int size = to - from;
      Slice ofBlock = insertsOf[leaf.parts() + block];
      if (ofBlock.size() > 0 || any(insertsOf, from, to) || nextSuspect(from) < to) {
        PageDraft draft = pages.edit(old, noKeys, from, to);
        delete(draft, from, to);
        for (int page = from; page < to; page++) {
          Slice added = insertsOf[page];
          if (added.size() > 0) {
            draft.add(page - from, added.entries, added.order, added.from, added.to);
          }
        }
        draft.mergeShrunken(capacity);
        splitOverfull(draft);
        overflow(draft, ofBlock);
        size = draft.size();
        runs.add(old.slice(copied, from));
        runs.add(draft.finish(PageOrder.LONGEST_AXIS));
        copied = to;
      }
      starts[block + 1] = starts[block] + size;
    }
    runs.add(old.slice(copied, old.size()));
    return leaf.with(PageList.concat(runs), starts, inserts.size());
  }

  /**
   * Groups the inserts: a slice for each page, of those that go to that very page, and then a slice
   * for each block, of those that go wherever it has room.
   */
  private Slice[] place(Leaf leaf, Slice inserts) {
    // All pages of a crowded spot are equally near, and there may be any number of them.
    NearestPage nearest =
        settings.insertsNearest() && !leaf.isCrowdedSpot(settings) ? new NearestPage(leaf) : null;
    int[] places = new int[inserts.size()];
    for (int entry = 0; entry < places.length; entry++) {
      int block = leaf.blockOf(probe.atEntry(inserts, entry));
      int page = nearest == null ? -1 : nearest.to(probe.point, block);
      places[entry] = page >= 0 ? page : leaf.parts() + block;
    }
    return inserts.split(places, leaf.parts() + leaf.blocks());
  }

  /** Whether any of the slices {@code from..to)}, which are adjacent, has an entry. */
  private static boolean any(Slice[] slices, int from, int to) {
    return from < to && slices[from].from < slices[to - 1].to;
  }

  /** Runs a point query for each delete, but one for a run of them at the same location. */
  private void findSuspects(Leaf leaf, Slice deletes) {
    suspects.clear();
    unmatched = deletes.size();
    PageSink sink =
        (list, from, to) -> {
          for (int page = from; page < to; page++) {
            if (list.relate(page, point) != Relation.OUTSIDE) {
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
  }

  /** Halves each overfull page across its longest side, so that the halves' boxes lie apart. */
  private void splitOverfull(PageDraft draft) {
    for (int page = 0; page < draft.size(); page++) {
      while (draft.count(page) > capacity) {
        int axis = longestAxis(draft.change(page));
        draft.split(
            page,
            (draft.count(page) + 1) / 2,
            (entries, entry) -> Coordinates.rank(entries.axis(axis)[entry]));
      }
    }
  }

  private int longestAxis(Entries entries) {
    double[] box = Boxes.empty(dimensions, 1);
    Boxes.include(box, 0, entries, 0, entries.size());
    int longest = 0;
    for (int axis = 1; axis < dimensions; axis++) {
      if (box[dimensions + axis] - box[axis] > box[dimensions + longest] - box[longest]) {
        longest = axis;
      }
    }
    return longest;
  }

  /** Fills the room that the block's pages have, and then adds overflow pages. */
  private void overflow(PageDraft draft, Slice inserts) {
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
