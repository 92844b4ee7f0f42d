package org.pglsi.index.store;

import java.util.function.IntUnaryOperator;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;

/**
 * Deletes from and inserts into runs of pages that are ordered by a sort key, such as LISA's
 * shards, SPRIG+'s cells and FHSIE's clusters. The kind sorts a run's changes by that key, names
 * each by its position in that order, and says on which pages it can lie. Pages are numbered as in
 * the draft.
 */
public final class KeyedUpdate {
  /** Tells whether the insert at a position belongs on a given page or on a later one. */
  @FunctionalInterface
  public interface PageBound {
    boolean isAtOrAfter(int position, int page);
  }

  private final EntrySet deleted;
  private final Entries inserts;
  private final int capacity;

  /** Starts one batch of changes, on pages that hold at most {@code capacity} entries. */
  public KeyedUpdate(EntrySet deleted, Entries inserts, int capacity) {
    this.deleted = deleted;
    this.inserts = inserts;
    this.capacity = capacity;
  }

  /**
   * Applies the deletes at positions {@code from..to)}, each of which can lie on the pages {@code
   * firstPage..endPage)}. Equal keys can fill many pages, so each page is searched once for all the
   * deletes. Pages keep their numbers until the caller's {@link PageDraft#mergeShrunken}.
   */
  public void delete(
      PageDraft draft, int from, int to, IntUnaryOperator firstPage, IntUnaryOperator endPage) {
    int searched = 0;
    for (int position = from; position < to; position++) {
      int end = endPage.applyAsInt(position);
      if (end > searched) {
        int start = Math.max(searched, firstPage.applyAsInt(position));
        if (start < end) {
          draft.remove(start, end, deleted);
          searched = end;
        }
      }
    }
  }

  /**
   * Adds the inserts {@code order[from..to)}, each to the last page that {@code bound} allows or
   * else to the first, and splits the pages that overflow. An empty run gets a page whose key is
   * {@code firstKey}.
   */
  public void insert(
      PageDraft draft,
      int[] order,
      int from,
      int to,
      long firstKey,
      PageBound bound,
      PageDraft.SplitKey splitKey) {
    if (from < to && draft.size() == 0) {
      draft.insertPage(0, firstKey);
    }
    // From the last page down, so that a split renumbers no page that is still to come.
    for (int page = draft.size() - 1, end = to; end > from; page--) {
      int start = end;
      while (start > from && (page == 0 || bound.isAtOrAfter(start - 1, page))) {
        start--;
      }
      if (start < end) {
        draft.add(page, inserts, order, start, end);
        draft.split(page, capacity, splitKey);
        end = start;
      }
    }
  }
}
