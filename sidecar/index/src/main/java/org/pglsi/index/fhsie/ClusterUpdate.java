package org.pglsi.index.fhsie;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.KeyedUpdate;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;

/**
 * One batch of deletes and inserts (§V), applied cluster by cluster, so that each block and each
 * model page is rewritten once. No centre moves.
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
      PageSink uncounted = (pages, from, to) -> {};
      Arrays.setAll(ids, i -> index.locate(entries.point(order[i], point), uncounted));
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
  private final LongStream.Builder toggled = LongStream.builder();

  ClusterUpdate(Fhsie index, Entries deletes, Entries inserts, PageEditor pages) {
    this.index = index;
    this.pages = pages;
    this.capacity = index.settings.blockCapacity();
    this.deletes = new Routed(index, deletes);
    this.inserts = new Routed(index, inserts);
    this.keyed = new KeyedUpdate(EntrySet.of(deletes), inserts, capacity);
  }

  Fhsie apply() {
    Leaf[] leaves = index.leaves.clone();
    while (nextId() < Integer.MAX_VALUE) {
      int leaf = Fhsie.leafOf(nextId());
      leaves[leaf] = leaves[leaf].with(revise(leaf), inserts.entries.layout(), pages);
    }
    CellLists cells = index.cells.toggle(toggled.build().toArray(), pages);
    return new Fhsie(index.settings, index.inner, leaves, index.grid, cells);
  }

  private int nextId() {
    return Math.min(deletes.nextId(), inserts.nextId());
  }

  private Clusters revise(int leaf) {
    Clusters old = index.leaves[leaf].clusters;
    double[] squaredRadii = old.squaredRadii.clone();
    int[] starts = new int[old.starts.length];
    long[] noKeys = new long[old.blocks.size()];
    List<PageList> parts = new ArrayList<>();
    List<Integer> touched = new ArrayList<>();
    int copied = 0;
    for (int cluster = 0; cluster < old.count(); cluster++) {
      int id = Fhsie.clusterId(leaf, cluster);
      int count = old.blockCount(cluster);
      if (id == nextId()) {
        PageDraft draft =
            pages.edit(old.blocks, noKeys, old.starts[cluster], old.starts[cluster + 1]);
        delete(draft, old, cluster, deletes.take(id));
        int firstInsert = inserts.take(id);
        insert(draft, old, cluster, firstInsert);
        draft.mergeShrunken(capacity);
        PageList blocks = draft.finish();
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
      relist(
          Fhsie.clusterId(leaf, cluster),
          index.grid.cellsOf(old.boxes, cluster),
          index.grid.cellsOf(revised.boxes, cluster));
    }
    return revised;
  }

  private void delete(PageDraft draft, Clusters old, int cluster, int first) {
    int start = old.starts[cluster];
    keyed.delete(
        draft,
        first,
        deletes.next,
        i -> old.firstBlock(cluster, deletes.firstCoordinate(i)) - start,
        i -> old.endBlock(cluster, deletes.firstCoordinate(i)) - start);
  }

  private void insert(PageDraft draft, Clusters old, int cluster, int first) {
    keyed.insert(
        draft,
        inserts.order,
        first,
        inserts.next,
        0,
        (i, block) -> hostOf(old, cluster, i) >= block,
        (entries, entry) -> Coordinates.rank(entries.axis(0)[entry]));
  }

  /** Which of its cluster's blocks takes an insert: the last that starts at or before it. */
  private int hostOf(Clusters old, int cluster, int insert) {
    int end = old.endBlock(cluster, inserts.firstCoordinate(insert));
    return Math.max(0, end - 1 - old.starts[cluster]);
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
      reach = Math.max(reach, old.centres.squaredReach(cluster, blocks.boxes(), block));
    }
    return Math.min(grown, reach);
  }

  /** A cell among both is toggled twice, and so keeps the cluster. */
  private void relist(int id, int[] before, int[] after) {
    if (!Arrays.equals(before, after)) {
      IntStream.concat(Arrays.stream(before), Arrays.stream(after))
          .forEach(cell -> toggled.add(CellLists.listing(cell, id)));
    }
  }
}
