package org.pglsi.index;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.data.OddPattern;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageMover;
import org.pglsi.index.store.PageOrder;
import org.pglsi.index.store.PageWriter;
import org.pglsi.index.store.Words;

/**
 * The entries with a NULL, NaN or infinite coordinate, in a group of pages for each {@link
 * OddPattern}, so that a query passes over a million NULLs in one step. Immutable.
 *
 * <p>The words are each group's pattern, entries and pages. The children list those pages.
 */
final class OddPages extends Block {
  private static final int PAGE_CAPACITY = 256;

  /** The pages that one child block lists, so that appending to a large group writes little. */
  private static final int PART_PAGES = 128;

  private static final int GROUP_WORDS = 3;

  /** NULLs come last in every order that a query can ask for. */
  private static final Comparator<Integer> ORDER =
      Comparator.comparing(OddPattern::hasNull).thenComparing(Comparator.naturalOrder());

  /** The pages of one pattern. Their boxes mean nothing. */
  final class Group {
    private final int at;
    private final int firstLink;
    private volatile @Nullable PageList pages;

    private Group(int at, int firstLink) {
      this.at = at;
      this.firstLink = firstLink;
    }

    int pattern() {
      return (int) words[at];
    }

    long entries() {
      return words[at + 1];
    }

    int pageCount() {
      return (int) words[at + 2];
    }

    private int parts() {
      return (pageCount() + PART_PAGES - 1) / PART_PAGES;
    }

    PageList pages() {
      PageList all = pages;
      if (all == null) {
        List<PageList> parts = new ArrayList<>();
        for (int part = 0; part < parts(); part++) {
          int count = Math.min(PART_PAGES, pageCount() - part * PART_PAGES);
          parts.add(PageList.in(child(firstLink + part).words(), 0, count, dimensions));
        }
        all = PageList.concat(parts);
        pages = all;
      }
      return all;
    }
  }

  private final int dimensions;
  private final List<Group> groups = new ArrayList<>();
  private final long entries;

  OddPages(Block content, int dimensions) {
    super(content);
    this.dimensions = dimensions;
    for (int at = 0, link = 0; at < words.length; at += GROUP_WORDS) {
      Group group = new Group(at, link);
      groups.add(group);
      link += group.parts();
    }
    entries = groups.stream().mapToLong(Group::entries).sum();
  }

  /** Shares the child blocks of {@code old} that list the same pages. */
  private static OddPages of(Map<Integer, PageList> lists, int dimensions, @Nullable OddPages old) {
    Map<Long, Block> byFirstPage = new HashMap<>();
    for (int link = 0; old != null && link < old.links(); link++) {
      byFirstPage.put(old.child(link).words()[0], old.child(link));
    }
    Words groups = new Words(GROUP_WORDS * lists.size());
    List<Block> parts = new ArrayList<>();
    for (int pattern : lists.keySet().stream().sorted(ORDER).toList()) {
      PageList pages = lists.getOrDefault(pattern, PageList.EMPTY);
      if (pages.size() > 0) {
        groups.add(pattern).add(pages.entries()).add(pages.size());
      }
      for (int from = 0; from < pages.size(); from += PART_PAGES) {
        PageList part = pages.slice(from, Math.min(pages.size(), from + PART_PAGES));
        long[] listed = new Words(0).addPages(part).finish();
        Block same = byFirstPage.get(listed[0]);
        parts.add(same != null && Arrays.equals(same.words(), listed) ? same : new Block(listed));
      }
    }
    return new OddPages(new Block(groups.finish(), parts.toArray(Block[]::new)), dimensions);
  }

  /** Moves the odd ones among {@code entries} to new pages. */
  static OddPages takeFrom(Entries entries, PageWriter writer) {
    Map<Integer, PageList> lists = new HashMap<>();
    removeOdd(entries)
        .forEach(
            (pattern, odd) -> {
              int[] all = KeySort.identity(odd.size());
              lists.put(pattern, writer.write(odd, all, 0, all.length, PAGE_CAPACITY));
            });
    return of(lists, entries.dimensions(), null);
  }

  /** The same groups over copies of their pages. */
  OddPages moved(PageMover mover) {
    Map<Integer, PageList> lists = new HashMap<>();
    groups.forEach(
        group -> lists.put(group.pattern(), mover.move(group.pages(), PageOrder.AS_GIVEN)));
    return of(lists, dimensions, null);
  }

  /** Applies the odd ones among the changes, and leaves the finite ones in their lists. */
  OddPages update(Entries deletes, Entries inserts, PageEditor editor) {
    SortedMap<Integer, Entries> gone = removeOdd(deletes);
    SortedMap<Integer, Entries> added = removeOdd(inserts);
    if (gone.isEmpty() && added.isEmpty()) {
      return this;
    }
    Map<Integer, PageList> lists = new HashMap<>();
    groups.forEach(group -> lists.put(group.pattern(), group.pages()));
    Map<Integer, PageDraft> drafts = new TreeMap<>();
    gone.forEach(
        (pattern, odd) -> {
          PageDraft draft = editor.edit(lists.getOrDefault(pattern, PageList.EMPTY));
          draft.remove(0, draft.size(), EntrySet.of(odd));
          draft.mergeShrunken(PAGE_CAPACITY);
          drafts.put(pattern, draft);
        });
    added.forEach(
        (pattern, odd) ->
            drafts
                .computeIfAbsent(pattern, p -> editor.edit(lists.getOrDefault(p, PageList.EMPTY)))
                .append(odd, KeySort.identity(odd.size()), 0, odd.size(), PAGE_CAPACITY));
    drafts.forEach((pattern, draft) -> lists.put(pattern, draft.finish()));
    return of(lists, dimensions, this);
  }

  private static SortedMap<Integer, Entries> removeOdd(Entries entries) {
    SortedMap<Integer, Entries> odd = new TreeMap<>();
    int kept = 0;
    for (int i = 0; i < entries.size(); i++) {
      if (entries.isFinite(i)) {
        entries.set(kept++, entries, i);
      } else {
        odd.computeIfAbsent(OddPattern.of(entries, i), p -> new Entries(entries.layout(), 0))
            .addRange(entries, i, i + 1);
      }
    }
    entries.resize(kept);
    return odd;
  }

  /** Those with a NULL come last. Not to be changed. */
  List<Group> groups() {
    return groups;
  }

  long entries() {
    return entries;
  }

  static OddPages read(ModelInput in, int dimensions) {
    Map<Integer, PageList> lists = new HashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      lists.put(in.readInt(), PageList.read(in));
    }
    return of(lists, dimensions, null);
  }

  void write(ModelOutput out) {
    out.writeInt(groups.size());
    for (Group group : groups) {
      out.writeInt(group.pattern());
      group.pages().write(out);
    }
  }
}
