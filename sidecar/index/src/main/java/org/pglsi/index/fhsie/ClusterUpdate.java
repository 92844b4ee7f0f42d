package org.pglsi.index.fhsie;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.KeyedUpdate;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.Words;

/**
 * One batch of deletes and inserts (§V), applied cluster by cluster, so that each block and each
 * leaf is rewritten once. No centre moves.
 */
final class ClusterUpdate {
  /** Entries in the order of their clusters' ids, then of the first axis, with a place in them. */
  private static final class Routed {
    final Entries entries;
    final int[] order;
    final long[] ids;
    int next;

    Routed(Fhsie index, Entries entries) {
      this.entries = entries;
      this.order = KeySort.identity(entries.size());
      this.ids = new long[order.length];
      KeySort.sortBy(entries.axis(0), order, 0, order.length);
      double[] point = new double[entries.dimensions()];
      Arrays.setAll(ids, i -> index.locate(entries.point(order[i], point), Fhsie.UNCOUNTED));
      KeySort.sort(ids, order, 0, order.length);
    }

    int nextId() {
      return next < ids.length ? (int) ids[next] : Integer.MAX_VALUE;
    }

    /** Moves past the entries of one cluster, and returns where they start. */
    int take(int id) {
      int from = next;
      while (nextId() == id) {
        next++;
      }
      return from;
    }

    double firstCoordinate(int position) {
      return entries.axis(0)[order[position]];
    }
  }

  private final Fhsie index;
  private final PageEditor pages;
  private final int capacity;
  private final Routed deletes;
  private final Routed inserts;
  private final KeyedUpdate keyed;

  /** The listings that the cells gain or lose. */
  private final Words toggled = new Words(0);

  ClusterUpdate(Fhsie index, Entries deletes, Entries inserts, PageEditor pages) {
    this.index = index;
    this.pages = pages;
    this.capacity = index.blockCapacity;
    this.deletes = new Routed(index, deletes);
    this.inserts = new Routed(index, inserts);
    this.keyed = new KeyedUpdate(EntrySet.of(deletes), inserts, capacity);
  }

  Fhsie apply() {
    SortedMap<Integer, Leaf> leaves = new TreeMap<>();
    while (nextId() < Integer.MAX_VALUE) {
      int number = Fhsie.leafOf(nextId());
      Leaf old = index.leaf(number);
      leaves.put(number, index.storage.store(revise(number, old.decode()), old));
    }
    return index.with(
        leaves, CellLists.toggle(index.cells(), toggled.finish(), pages::checkCancelled));
  }

  private int nextId() {
    return Math.min(deletes.nextId(), inserts.nextId());
  }

  private Clusters revise(int leaf, Clusters old) {
    double[] squaredRadii = old.squaredRadii.clone();
    int[] starts = new int[old.starts.length];
    List<PageList> parts = new ArrayList<>();
    List<Integer> touched = new ArrayList<>();
    int copied = 0;
    for (int cluster = 0; cluster < old.count(); cluster++) {
      int id = Fhsie.clusterId(leaf, cluster);
      int count = old.blockCount(cluster);
      if (id == nextId()) {
        PageList before = old.blocksOf(cluster);
        PageDraft draft = pages.edit(before);
        delete(draft, before, deletes.take(id));
        int firstInsert = inserts.take(id);
        insert(draft, before, firstInsert);
        draft.mergeShrunken(capacity);
        PageList blocks = draft.finish(Clusters.PAGE_ORDER);
        squaredRadii[cluster] = squaredRadius(old, cluster, firstInsert, blocks);
        parts.add(old.blocks.slice(copied, old.starts[cluster]));
        parts.add(blocks);
        copied = old.starts[cluster + 1];
        count = blocks.size();
        touched.add(cluster);
      }
      starts[cluster + 1] = starts[cluster] + count;
    }
    parts.add(old.blocks.slice(copied, old.blocks.size()));
    Clusters revised = new Clusters(old.centres, squaredRadii, starts, PageList.concat(parts));
    for (int cluster : touched) {
      relist(Fhsie.clusterId(leaf, cluster), old.box(cluster), revised.box(cluster));
    }
    return revised;
  }

  private void delete(PageDraft draft, PageList blocks, int first) {
    keyed.delete(
        draft,
        first,
        deletes.next,
        i -> SplitPoints.firstBlock(blocks, 0, blocks.size(), deletes.firstCoordinate(i)),
        i -> SplitPoints.endBlock(blocks, 0, blocks.size(), deletes.firstCoordinate(i)));
  }

  private void insert(PageDraft draft, PageList blocks, int first) {
    keyed.insert(
        draft,
        inserts.order,
        first,
        inserts.next,
        0,
        (i, block) -> hostOf(blocks, i) >= block,
        (entries, entry) -> Coordinates.rank(entries.axis(0)[entry]));
  }

  /** Which of its cluster's blocks takes an insert: the last that starts at or before it. */
  private int hostOf(PageList blocks, int insert) {
    int end = SplitPoints.endBlock(blocks, 0, blocks.size(), inserts.firstCoordinate(insert));
    return Math.max(0, end - 1);
  }

  /** Grows to the inserts, and shrinks to the farthest corner of a block, which reads no block. */
  private double squaredRadius(Clusters old, int cluster, int firstInsert, PageList blocks) {
    double grown = old.squaredRadii[cluster];
    double[] point = new double[old.centres.dimensions()];
    for (int i = firstInsert; i < inserts.next; i++) {
      inserts.entries.point(inserts.order[i], point);
      grown = Math.max(grown, old.centres.squaredDistance(cluster, point));
    }
    double reach = 0;
    for (int block = 0; block < blocks.size(); block++) {
      reach = Math.max(reach, old.centres.squaredReach(cluster, blocks, block));
    }
    return Math.min(grown, reach);
  }

  /** A listing that both boxes have is toggled twice, and so stays. */
  private void relist(int id, double[] oldBox, double[] newBox) {
    long[] before = index.grid.listings(id, oldBox);
    long[] after = index.grid.listings(id, newBox);
    if (!Arrays.equals(before, after)) {
      toggled.addAll(before).addAll(after);
    }
  }
}
