package org.pglsi.index.lisa;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongToIntFunction;
import java.util.stream.IntStream;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageWriter;

/**
 * The local models (§3.5) of one piecewise linear function's shards, packed in flat arrays. It is
 * immutable and refers to no other group, so one group can be replaced while the rest are shared.
 */
final class LocalModels {
  /** The pages (PA) of every shard in turn. An empty shard has none. */
  private final PageList pages;

  /** Where each shard's pages start, and where the last end. */
  private final int[] firstPages;

  /**
   * A separator (PM) for each page: within a shard, no value on an earlier page is above it, and
   * none on this page or a later one is below it. That of a shard's first page is not used.
   */
  private final long[] separators;

  private LocalModels(PageList pages, int[] firstPages, long[] separators) {
    this.pages = pages;
    this.firstPages = firstPages;
    this.separators = separators;
  }

  /** Algorithm 1: spreads each shard of {@code from..to)} evenly over the fewest pages. */
  static LocalModels build(
      MappedOrder sorted,
      int from,
      int to,
      int shards,
      LongToIntFunction shardOf,
      int capacity,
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
    return new LocalModels(
        writer.write(sorted.entries(), sorted.order(), cuts), firstPages, separators);
  }

  PageList pages() {
    return pages;
  }

  int shards() {
    return firstPages.length - 1;
  }

  /** The number of a shard's first page. */
  int startOf(int shard) {
    return firstPages[shard];
  }

  int pagesIn(int shard) {
    return firstPages[shard + 1] - firstPages[shard];
  }

  /** lbound: the first page that can hold {@code mapped} or more. */
  int firstPage(int shard, long mapped) {
    return pagesIn(shard) == 0 ? firstPages[shard] : lastPageFrom(shard, mapped - 1);
  }

  /** ubound + 1: the page after the last that can hold {@code mapped} or less. */
  int endPage(int shard, long mapped) {
    return pagesIn(shard) == 0 ? firstPages[shard] : lastPageFrom(shard, mapped) + 1;
  }

  /** The shard's last page whose separator is at most {@code mapped}, or else its first. */
  private int lastPageFrom(int shard, long mapped) {
    int page = firstPages[shard];
    for (int left = pagesIn(shard); left > 1; ) {
      int half = left >>> 1;
      page = separators[page + half] <= mapped ? page + half : page;
      left -= half;
    }
    return page;
  }

  /** A shard's pages, keyed by their separators. */
  PageDraft edit(int shard, PageEditor editor) {
    return editor.edit(pages, separators, firstPages[shard], firstPages[shard + 1]);
  }

  Revision revise() {
    return new Revision();
  }

  /** A copy of this group in which some shards are replaced, in ascending order. */
  final class Revision {
    private final List<PageList> parts = new ArrayList<>();
    private final int[] starts = new int[firstPages.length];
    private long[] keys = new long[separators.length];
    private int nextShard;

    void replace(int shard, PageDraft draft) {
      keepUpTo(shard);
      parts.add(draft.finish());
      starts[++nextShard] = starts[shard] + draft.size();
      reserve(starts[nextShard]);
      for (int page = 0; page < draft.size(); page++) {
        keys[starts[shard] + page] = draft.key(page);
      }
    }

    LocalModels finish() {
      keepUpTo(shards());
      return new LocalModels(PageList.concat(parts), starts, Arrays.copyOf(keys, starts[shards()]));
    }

    private void keepUpTo(int shard) {
      int from = firstPages[nextShard];
      int to = firstPages[shard];
      parts.add(pages.slice(from, to));
      reserve(starts[nextShard] + to - from);
      System.arraycopy(separators, from, keys, starts[nextShard], to - from);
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

  void write(ModelOutput out) {
    pages.write(out);
    out.writeInts(firstPages);
    out.writeLongs(separators);
  }

  static LocalModels read(ModelInput in) {
    return new LocalModels(PageList.read(in), in.readInts(), in.readLongs());
  }
}
