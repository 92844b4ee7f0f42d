package org.pglsi.index.lisa;

import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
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
  private final EntrySet doomed;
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
    this.doomed = EntrySet.of(deletes);
  }

  /** Returns the groups after the batch. Those that it does not touch are shared. */
  LocalModels[] applyTo(LocalModels[] groups) {
    LocalModels[] updated = groups.clone();
    while (hasMore()) {
      int model = predictor.model(nextMapped());
      LocalModels.Revision revision = groups[model].revise();
      while (hasMore() && predictor.model(nextMapped()) == model) {
        int shard = predictor.shard(model, nextMapped());
        PageDraft draft = groups[model].edit(shard, pages);
        delete(draft, groups[model], shard, shardEnd(deletes, nextDelete, model, shard));
        insert(draft, shardEnd(inserts, nextInsert, model, shard));
        revision.replace(shard, draft);
      }
      updated[model] = revision.finish();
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

  /** Algorithm 5. A page between lbound and ubound is searched once for all deletes. */
  private void delete(PageDraft draft, LocalModels group, int shard, int end) {
    if (nextDelete == end) {
      return;
    }
    int start = group.startOf(shard);
    for (int searched = 0; nextDelete < end; nextDelete++) {
      long mapped = deletes.mapped()[nextDelete];
      int to = group.endPage(shard, mapped) - start;
      if (to > searched) {
        draft.remove(Math.max(searched, group.firstPage(shard, mapped) - start), to, doomed);
        searched = to;
      }
    }
    draft.mergeShrunken(capacity);
  }

  /** Algorithm 4. It goes from the last page down, so that a split renumbers no page to come. */
  private void insert(PageDraft draft, int end) {
    long[] mapped = inserts.mapped();
    if (nextInsert < end && draft.size() == 0) {
      draft.insertPage(0, mapped[nextInsert]);
    }
    for (int page = draft.size() - 1, to = end; to > nextInsert; page--) {
      int from = to;
      while (from > nextInsert && (page == 0 || mapped[from - 1] >= draft.key(page))) {
        from--;
      }
      if (from < to) {
        draft.add(page, inserts.entries(), inserts.order(), from, to);
        draft.split(page, capacity, grid::map);
        to = from;
      }
    }
    nextInsert = end;
  }
}
