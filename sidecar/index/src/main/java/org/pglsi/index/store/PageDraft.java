package org.pglsi.index.store;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.sort.KeySort;

/**
 * A run of pages that one thread is changing, with the steps that all kinds share. Pages are
 * numbered from 0 as they stand now. A changed page is held in memory, and is written once, by
 * {@link #finish}. Each page has a key that follows it through splits and merges.
 */
public final class PageDraft {
  /** Gives the value by which a split orders entries. */
  @FunctionalInterface
  public interface SplitKey {
    long of(Entries entries, int entry);
  }

  /** Room for the usual few inserts, so that they do not make the columns grow. */
  private static final int SPARE_ENTRIES = 4;

  /** Page {@code stored} of the old list until it has {@code changed} entries. */
  private static final class Page {
    final int stored;
    final long key;
    @Nullable Entries changed;
    boolean shrunken;

    Page(int stored, long key, @Nullable Entries changed) {
      this.stored = stored;
      this.key = key;
      this.changed = changed;
    }
  }

  private final PageEditor editor;
  private final EntryLayout layout;
  private final PageList old;
  private List<Page> pages;

  PageDraft(PageEditor editor, EntryLayout layout, PageList old, long[] keys, int from, int to) {
    this.editor = editor;
    this.layout = layout;
    this.old = old;
    this.pages = new ArrayList<>(to - from + 1);
    for (int page = from; page < to; page++) {
      pages.add(new Page(page, keys[page], null));
    }
  }

  public int size() {
    return pages.size();
  }

  /** The number of entries on a page. */
  public int count(int page) {
    return count(pages.get(page));
  }

  private int count(Page page) {
    return page.changed == null ? PageRef.entries(old.ref(page.stored)) : page.changed.size();
  }

  public long key(int page) {
    return pages.get(page).key;
  }

  /** The entries of a page, for the caller to change. The page will be rewritten. */
  public Entries change(int page) {
    return change(pages.get(page));
  }

  private Entries change(Page page) {
    if (page.changed == null) {
      Entries entries = new Entries(layout, count(page) + SPARE_ENTRIES);
      editor.read(old.ref(page.stored), entries);
      editor.retire(old.ref(page.stored));
      page.changed = entries;
    }
    return page.changed;
  }

  /** Puts an empty page before number {@code page}, or at the end. */
  public void insertPage(int page, long key) {
    pages.add(page, new Page(-1, key, new Entries(layout, 0)));
  }

  /**
   * Takes the members of {@code deleted} off the pages {@code from..to)}, and says how many went.
   * Pages keep their numbers, even if empty. Ask for each page once, however many deletes name it.
   */
  public int remove(int from, int to, EntrySet deleted) {
    int total = 0;
    Entries spare = new Entries(layout, 0);
    for (Page page : pages.subList(from, to)) {
      Entries entries = page.changed;
      if (entries == null) {
        entries = spare;
        entries.clear();
        editor.read(old.ref(page.stored), entries);
      }
      int removed = deleted.removeFrom(entries);
      if (removed > 0 && page.changed == null) {
        editor.retire(old.ref(page.stored));
        page.changed = entries;
        spare = new Entries(layout, 0);
      }
      page.shrunken |= removed > 0;
      total += removed;
    }
    return total;
  }

  /** Adds the entries {@code picks[from..to)} to a page, which may then need a {@link #split}. */
  public void add(int page, Entries source, int[] picks, int from, int to) {
    change(page).addPicked(source, picks, from, to);
  }

  /** Adds the entries {@code picks[from..to)} to the last page, and to new ones as each fills. */
  public void append(Entries source, int[] picks, int from, int to, int capacity) {
    for (int next = from; next < to; ) {
      if (size() == 0 || count(size() - 1) >= capacity) {
        insertPage(size(), size() == 0 ? 0 : key(size() - 1));
      }
      int stop = Math.min(to, next + capacity - count(size() - 1));
      add(size() - 1, source, picks, next, stop);
      next = stop;
    }
  }

  /**
   * Sorts an overfull page and cuts it evenly into the fewest pages that fit, and returns their
   * number. The first keeps the page's key, and each other has its least entry's.
   */
  public int split(int page, int capacity, SplitKey by) {
    int size = count(page);
    if (size <= capacity) {
      return 1;
    }
    Entries entries = change(page);
    long[] keys = new long[size];
    for (int entry = 0; entry < size; entry++) {
      keys[entry] = by.of(entries, entry);
    }
    int[] order = KeySort.identity(size);
    KeySort.sort(keys, order, 0, size);
    int count = (size + capacity - 1) / capacity;
    List<Page> parts = new ArrayList<>(count);
    for (int part = 0; part < count; part++) {
      int from = (int) ((long) part * size / count);
      int to = (int) ((part + 1L) * size / count);
      Entries slice = new Entries(layout, to - from);
      slice.addPicked(entries, order, from, to);
      parts.add(new Page(-1, part == 0 ? key(page) : keys[from], slice));
    }
    pages.set(page, parts.get(0));
    pages.addAll(page + 1, parts.subList(1, count));
    return count;
  }

  /**
   * Drops empty pages, and joins each page that lost entries to a neighbour if both fit on one. The
   * joined page has the earlier key.
   */
  public void mergeShrunken(int capacity) {
    List<Page> kept = new ArrayList<>(pages.size());
    Page last = null;
    for (Page page : pages) {
      if (page.changed != null && page.changed.size() == 0) {
        continue;
      }
      if (last != null
          && (last.shrunken || page.shrunken)
          && count(last) + count(page) <= capacity) {
        change(last).addRange(change(page), 0, count(page));
        last.shrunken = true;
      } else {
        kept.add(page);
        last = page;
      }
    }
    pages = kept;
  }

  /** Writes the changed pages, empty ones too, and returns the run. Only keys can be read after. */
  public PageList finish() {
    return finish(PageOrder.AS_GIVEN);
  }

  /** As {@link #finish()}, and puts the entries of each changed page in order. */
  public PageList finish(PageOrder within) {
    editor.checkCancelled();
    long[] refs = new long[size()];
    double[] boxes = Boxes.empty(layout.dimensions(), refs.length);
    for (int i = 0; i < refs.length; i++) {
      Page page = pages.get(i);
      if (page.changed == null) {
        refs[i] = old.ref(page.stored);
        old.copyBox(page.stored, boxes, i);
      } else {
        refs[i] = editor.writePage(page.changed, within, boxes, i);
      }
    }
    return PageList.of(refs, boxes);
  }
}
