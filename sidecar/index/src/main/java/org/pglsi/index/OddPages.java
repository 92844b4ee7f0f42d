package org.pglsi.index;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.data.OddPattern;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageWriter;

/**
 * The entries with a NULL, NaN or infinite coordinate, in a group of pages for each {@link
 * OddPattern}, so that a query passes over a million NULLs in one step. Immutable.
 */
final class OddPages {
  private static final int PAGE_CAPACITY = 256;

  /** NULLs come last in every order that a query can ask for. */
  private static final Comparator<Integer> ORDER =
      Comparator.comparing(OddPattern::hasNull).thenComparing(Comparator.naturalOrder());

  /** The boxes of these pages mean nothing. */
  record Group(int pattern, PageList pages, long entries) {}

  private final List<Group> groups = new ArrayList<>();
  private final long entries;

  private OddPages(Map<Integer, PageList> lists) {
    for (int pattern : lists.keySet().stream().sorted(ORDER).toList()) {
      PageList pages = lists.getOrDefault(pattern, PageList.EMPTY);
      if (pages.size() > 0) {
        groups.add(new Group(pattern, pages, pages.entries()));
      }
    }
    entries = groups.stream().mapToLong(Group::entries).sum();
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
    return new OddPages(lists);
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
    return new OddPages(lists);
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

  static OddPages read(ModelInput in) {
    Map<Integer, PageList> lists = new HashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      lists.put(in.readInt(), PageList.read(in));
    }
    return new OddPages(lists);
  }

  void write(ModelOutput out) {
    out.writeInt(groups.size());
    for (Group group : groups) {
      out.writeInt(group.pattern());
      group.pages().write(out);
    }
  }
}
