package org.pglsi.index.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Window;
import org.pglsi.index.shape.Shape;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageRef;
import org.pglsi.index.store.Words;

/**
 * The boxes of a few pages, evenly spread over a large index. Naming all pages of a wide window
 * takes milliseconds, which is too long to plan a query that may stop after ten rows.
 */
public final class PageSample extends Block {
  private static final int SAMPLED_PAGES = 512;

  /** An index with fewer pages than this is quick enough to walk. */
  private static final int LEAST_PAGES = 8 * SAMPLED_PAGES;

  /** A window that meets fewer sampled pages is too narrow to judge by them. */
  private static final int LEAST_HITS = 32;

  /** The words. These pages may be freed later, so their references have no offsets. */
  private final PageList pages;

  private final long entries;

  /** Takes the place of a stored sample. */
  public PageSample(Block stored, int dimensions) {
    super(stored);
    this.pages =
        PageList.in(words, 0, words.length / PageList.wordsPerPage(dimensions), dimensions);
    this.entries = pages.entries();
  }

  /** Samples the pages that {@code source} hands over. */
  public static PageSample of(Consumer<Consumer<PageList>> source, int dimensions) {
    List<PageList> lists = new ArrayList<>();
    source.accept(lists::add);
    long total = lists.stream().mapToLong(PageList::size).sum();
    int count = total < LEAST_PAGES ? 0 : SAMPLED_PAGES;
    int width = 2 * dimensions;
    long[] refs = new long[count];
    double[] boxes = new double[count * width];
    long[] picks = new long[count];
    // An offset within each stretch, so that the rows of a grid do not keep step with the picks.
    Arrays.setAll(picks, i -> (long) ((i + i * 0.6180339887 % 1) * total / count));
    int next = 0;
    long first = 0;
    for (PageList list : lists) {
      for (; next < count && picks[next] < first + list.size(); next++) {
        int page = (int) (picks[next] - first);
        refs[next] = PageRef.withoutOffset(list.ref(page));
        list.copyBox(page, boxes, next);
      }
      first += list.size();
    }
    return new PageSample(
        new Block(new Words(0).addPages(PageList.of(refs, boxes)).finish()), dimensions);
  }

  /**
   * Adds a wide window's share of {@code finiteEntries} to {@code estimate}. Returns false, having
   * added nothing, if the window is narrow or the index small.
   */
  public boolean addTo(
      RowEstimate estimate, Window scope, @Nullable Shape shape, long finiteEntries) {
    RowEstimate sampled = new RowEstimate(scope, shape);
    sampled.offer(pages);
    if (sampled.pages() < LEAST_HITS || entries == 0) {
      return false;
    }
    double scale = (double) finiteEntries / (double) entries;
    estimate.add((int) ((double) sampled.pages() * scale), sampled.rows() * scale);
    return true;
  }
}
