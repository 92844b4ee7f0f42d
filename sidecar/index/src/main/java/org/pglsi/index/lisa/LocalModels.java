package org.pglsi.index.lisa;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongToIntFunction;
import java.util.stream.IntStream;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageMover;
import org.pglsi.index.store.PageOrder;
import org.pglsi.index.store.PageWriter;
import org.pglsi.index.store.Words;

/**
 * The local models (§3.5) of one piecewise linear function's shards. The words are:
 *
 * <ul>
 *   <li>the number of shards;
 *   <li>ints for where each shard's pages start, and where the last end;
 *   <li>a separator (PM) for each page: within a shard, no value on an earlier page is above it,
 *       and none on this page or a later one is below it. That of a shard's first page is not used;
 *   <li>the pages (PA) of every shard in turn. An empty shard has none.
 * </ul>
 */
final class LocalModels extends Block {
  private static final int FIRST_PAGES_AT = 1;

  private final int separatorsAt;
  private final int dimensions;
  private final PageList pages;

  LocalModels(Block content, int dimensions) {
    super(content);
    this.dimensions = dimensions;
    this.separatorsAt = FIRST_PAGES_AT + Words.forHalves(shards() + 1);
    int count = startOf(shards());
    this.pages = PageList.in(words, separatorsAt + count, count, dimensions);
  }

  static LocalModels of(PageList pages, int[] firstPages, long[] separators, int dimensions) {
    int pageWords = pages.size() * (1 + PageList.wordsPerPage(dimensions));
    Words words =
        new Words(FIRST_PAGES_AT + Words.forHalves(firstPages.length) + pageWords)
            .add(firstPages.length - 1)
            .addInts(firstPages)
            .addRange(separators, 0, pages.size())
            .addPages(pages);
    return new LocalModels(new Block(words.finish()), dimensions);
  }

  /** Algorithm 1: spreads each shard of {@code from..to)} evenly over the fewest pages. */
  static LocalModels build(
      MappedOrder sorted,
      int from,
      int to,
      int shards,
      LongToIntFunction shardOf,
      int capacity,
      PageOrder within,
      PageWriter writer) {
    long[] mapped = sorted.mapped();
    IntStream.Builder pageStarts = IntStream.builder();
    int[] firstPages = new int[shards + 1];
    for (int shard = 0, start = from; shard < shards; shard++) {
      int end = start;
      for (int past = to; end < past; ) {
        int middle = (end + past) >>> 1;
        if (shardOf.applyAsInt(mapped[middle]) <= shard) {
          end = middle + 1;
        } else {
          past = middle;
        }
      }
      int count = (end - start + capacity - 1) / capacity;
      for (int page = 0; page < count; page++) {
        pageStarts.add(start + (int) ((long) page * (end - start) / count));
      }
      firstPages[shard + 1] = firstPages[shard] + count;
      start = end;
    }
    int[] cuts = pageStarts.add(to).build().toArray();
    long[] separators =
        IntStream.range(0, cuts.length - 1).mapToLong(i -> mapped[cuts[i]]).toArray();
    PageList pages = writer.write(sorted.entries(), sorted.order(), cuts, within);
    return of(pages, firstPages, separators, sorted.entries().dimensions());
  }

  /** The same shards over copies of their pages. */
  LocalModels moved(PageMover mover, PageOrder within) {
    Words copy = new Words(words.length).addRange(words, 0, separatorsAt + pages.size());
    return new LocalModels(
        new Block(copy.addPages(mover.move(pages, within)).finish()), dimensions);
  }

  PageList pages() {
    return pages;
  }

  int shards() {
    return (int) words[0];
  }

  /** The number of a shard's first page. */
  int startOf(int shard) {
    return Words.intAt(words, FIRST_PAGES_AT, shard);
  }

  int pagesIn(int shard) {
    return startOf(shard + 1) - startOf(shard);
  }

  /** lbound: the first page that can hold {@code mapped} or more. */
  int firstPage(int shard, long mapped) {
    return pagesIn(shard) == 0 ? startOf(shard) : lastPageFrom(shard, mapped - 1);
  }

  /** ubound + 1: the page after the last that can hold {@code mapped} or less. */
  int endPage(int shard, long mapped) {
    return pagesIn(shard) == 0 ? startOf(shard) : lastPageFrom(shard, mapped) + 1;
  }

  /** The shard's last page whose separator is at most {@code mapped}, or else its first. */
  private int lastPageFrom(int shard, long mapped) {
    int page = startOf(shard);
    for (int left = pagesIn(shard); left > 1; ) {
      int half = left >>> 1;
      page = words[separatorsAt + page + half] <= mapped ? page + half : page;
      left -= half;
    }
    return page;
  }

  /** A shard's pages, keyed by their separators. */
  PageDraft edit(int shard, PageEditor editor) {
    int from = startOf(shard);
    int to = startOf(shard + 1);
    long[] separators = Arrays.copyOfRange(words, separatorsAt + from, separatorsAt + to);
    return editor.edit(pages.slice(from, to), separators, 0, to - from);
  }

  Revision revise() {
    return new Revision();
  }

  /** A copy of this group in which some shards are replaced, in ascending order. */
  final class Revision {
    private final List<PageList> parts = new ArrayList<>();
    private final int[] starts = new int[shards() + 1];
    private long[] keys = new long[pages.size()];
    private int nextShard;

    void replace(int shard, PageDraft draft, PageOrder within) {
      keepUpTo(shard);
      parts.add(draft.finish(within));
      starts[++nextShard] = starts[shard] + draft.size();
      reserve(starts[nextShard]);
      for (int page = 0; page < draft.size(); page++) {
        keys[starts[shard] + page] = draft.key(page);
      }
    }

    LocalModels finish() {
      keepUpTo(shards());
      return of(PageList.concat(parts), starts, keys, dimensions);
    }

    private void keepUpTo(int shard) {
      int from = startOf(nextShard);
      int to = startOf(shard);
      parts.add(pages.slice(from, to));
      reserve(starts[nextShard] + to - from);
      System.arraycopy(words, separatorsAt + from, keys, starts[nextShard], to - from);
      for (; nextShard < shard; nextShard++) {
        starts[nextShard + 1] = starts[nextShard] + pagesIn(nextShard);
      }
    }

    private void reserve(int length) {
      if (keys.length < length) {
        keys = Arrays.copyOf(keys, length + length / 4);
      }
    }
  }
}
