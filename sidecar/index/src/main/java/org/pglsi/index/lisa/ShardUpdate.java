package org.pglsi.index.lisa;

import java.util.SortedMap;
import java.util.TreeMap;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.store.BlockTable;
import org.pglsi.index.store.KeyedUpdate;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;

/**
 * One batch of deletes and inserts (§5), applied shard by shard in mapped order, so that each page
 * is rewritten once. No model changes. A page's key in a draft is its separator.
 */
final class ShardUpdate {
  private final Grid grid;
  private final ShardPredictor predictor;
  private final int capacity;
  private final PageEditor pages;
  private final MappedOrder deletes;
  private final MappedOrder inserts;
  private final KeyedUpdate keyed;
  private int nextDelete;
  private int nextInsert;

  ShardUpdate(
      Grid grid,
      ShardPredictor predictor,
      int capacity,
      Entries deletes,
      Entries inserts,
      PageEditor pages) {
    this.grid = grid;
    this.predictor = predictor;
    this.capacity = capacity;
    this.pages = pages;
    this.deletes = new MappedOrder(deletes, grid, pages);
    this.inserts = new MappedOrder(inserts, grid, pages);
    this.keyed = new KeyedUpdate(EntrySet.of(deletes), inserts, capacity);
  }

  /** Returns the groups that the batch changes, by their numbers. */
  SortedMap<Integer, LocalModels> applyTo(BlockTable<LocalModels> groups) {
    SortedMap<Integer, LocalModels> updated = new TreeMap<>();
    while (hasMore()) {
      int model = predictor.model(nextMapped());
      LocalModels group = groups.get(model);
      LocalModels.Revision revision = group.revise();
      while (hasMore() && predictor.model(nextMapped()) == model) {
        int shard = predictor.shard(model, nextMapped());
        PageDraft draft = group.edit(shard, pages);
        delete(draft, group, shard, shardEnd(deletes, nextDelete, model, shard));
        insert(draft, shardEnd(inserts, nextInsert, model, shard));
        revision.replace(shard, draft, grid.pageOrder());
      }
      updated.put(model, revision.finish());
    }
    return updated;
  }

  private boolean hasMore() {
    return nextDelete < deletes.mapped().length || nextInsert < inserts.mapped().length;
  }

  private long nextMapped() {
    return Math.min(mappedAt(deletes, nextDelete), mappedAt(inserts, nextInsert));
  }

  private static long mappedAt(MappedOrder sorted, int position) {
    return position < sorted.mapped().length ? sorted.mapped()[position] : Long.MAX_VALUE;
  }

  private int shardEnd(MappedOrder sorted, int from, int model, int shard) {
    long[] mapped = sorted.mapped();
    int end = from;
    while (end < mapped.length
        && predictor.modelFrom(model, mapped[end]) == model
        && predictor.shard(model, mapped[end]) == shard) {
      end++;
    }
    return end;
  }

  /** Algorithm 5: a delete lies between its lbound and its ubound. */
  private void delete(PageDraft draft, LocalModels group, int shard, int end) {
    if (nextDelete == end) {
      return;
    }
    int start = group.startOf(shard);
    long[] mapped = deletes.mapped();
    keyed.delete(
        draft,
        nextDelete,
        end,
        i -> group.firstPage(shard, mapped[i]) - start,
        i -> group.endPage(shard, mapped[i]) - start);
    nextDelete = end;
    draft.mergeShrunken(capacity);
  }

  /** Algorithm 4: an insert goes to the last page whose separator is not above it. */
  private void insert(PageDraft draft, int end) {
    long[] mapped = inserts.mapped();
    if (nextInsert < end) {
      keyed.insert(
          draft,
          inserts.order(),
          nextInsert,
          end,
          mapped[nextInsert],
          (i, page) -> mapped[i] >= draft.key(page),
          grid::map);
    }
    nextInsert = end;
  }
}
