package org.pglsi.index.store;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An immutable run of pages with their bounding boxes: what a leaf of any index holds. */
public final class PageList {
  private static final int[] NO_TIES = {};

  public static final PageList EMPTY = new PageList(new long[0], new double[0]);

  private final long[] refs;
  private final double[] boxes;

  /** The first page and the end of each tie, in turn. Found at the first need. */
  private volatile int @Nullable [] ties;

  PageList(long[] refs, double[] boxes) {
    this.refs = refs;
    this.boxes = boxes;
  }

  /** Takes over references and boxes that a kind has stored in a form of its own. */
  public static PageList of(long[] refs, double[] boxes) {
    return new PageList(refs, boxes);
  }

  public static PageList concat(List<PageList> parts) {
    long[] refs = new long[parts.stream().mapToInt(PageList::size).sum()];
    double[] boxes = new double[parts.stream().mapToInt(part -> part.boxes.length).sum()];
    int page = 0;
    int at = 0;
    for (PageList part : parts) {
      System.arraycopy(part.refs, 0, refs, page, part.refs.length);
      System.arraycopy(part.boxes, 0, boxes, at, part.boxes.length);
      page += part.refs.length;
      at += part.boxes.length;
    }
    return new PageList(refs, boxes);
  }

  public static PageList read(ModelInput in) {
    return new PageList(in.readLongs(), in.readDoubles());
  }

  public void write(ModelOutput out) {
    out.writeLongs(refs);
    out.writeDoubles(boxes);
  }

  public int size() {
    return refs.length;
  }

  /** The {@link PageRef} of a page. */
  public long ref(int page) {
    return refs[page];
  }

  /** A box for each page, laid out as {@code Boxes} says. Callers must not change it. */
  public double[] boxes() {
    return boxes;
  }

  /**
   * The first page of the tie that a page is in. A tie is a run of pages with equal boxes, as many
   * entries at one spot make; any other page is a tie by itself.
   */
  public int tieStart(int page) {
    int[] bounds = ties();
    int after = boundsUpTo(bounds, page);
    return after % 2 == 1 ? bounds[after - 1] : page;
  }

  /** The page after the tie that a page is in. */
  public int tieEnd(int page) {
    int[] bounds = ties();
    int after = boundsUpTo(bounds, page);
    return after % 2 == 1 ? bounds[after] : page + 1;
  }

  private static int boundsUpTo(int[] bounds, int page) {
    int low = 0;
    for (int high = bounds.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (bounds[middle] <= page) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private int[] ties() {
    int[] found = ties;
    if (found == null) {
      found = findTies();
      ties = found;
    }
    return found;
  }

  private int[] findTies() {
    IntStream.Builder bounds = IntStream.builder();
    for (int start = 0, end = 1; start < refs.length; start = end++) {
      while (end < refs.length && hasBoxOfPrevious(end)) {
        end++;
      }
      if (end - start > 1) {
        bounds.add(start).add(end);
      }
    }
    int[] found = bounds.build().toArray();
    return found.length == 0 ? NO_TIES : found;
  }

  private boolean hasBoxOfPrevious(int page) {
    int stride = boxes.length / refs.length;
    int at = page * stride;
    return Arrays.equals(boxes, at - stride, at, boxes, at, at + stride);
  }

  public long entries() {
    long entries = 0;
    for (long ref : refs) {
      entries += PageRef.entries(ref);
    }
    return entries;
  }

  /** This list with {@code replacement} in place of the pages {@code from..to)}. */
  public PageList splice(int from, int to, PageList replacement) {
    return concat(List.of(slice(0, from), replacement, slice(to, size())));
  }

  /** The pages {@code from} (inclusive) to {@code to} (exclusive). */
  public PageList slice(int from, int to) {
    if (from == to) {
      return EMPTY;
    }
    int stride = boxes.length / refs.length;
    return new PageList(
        Arrays.copyOfRange(refs, from, to), Arrays.copyOfRange(boxes, from * stride, to * stride));
  }
}
