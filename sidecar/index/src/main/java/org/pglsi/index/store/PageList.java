package org.pglsi.index.store;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;

/**
 * An immutable run of pages with their bounding boxes: what a leaf of any index holds. It is a view
 * of words, usually a {@link Block}'s: for each page its reference, its minima and its maxima.
 */
public final class PageList {
  public static final PageList EMPTY = new PageList(new long[0], 0, 0, 1);

  private final long[] words;
  private final int start;
  private final int size;
  private final int stride;

  /** The first page and the end of each tie, in turn. Found when a query first meets a tie. */
  private volatile int @Nullable [] ties;

  private volatile double @Nullable [] boxes;

  private PageList(long[] words, int start, int size, int stride) {
    this.words = words;
    this.start = start;
    this.size = size;
    this.stride = stride;
  }

  /** The words that one page takes in a list. */
  public static int wordsPerPage(int dimensions) {
    return 1 + 2 * dimensions;
  }

  /** A view of so many pages from word {@code at} on, as {@link Words#addPages} put them there. */
  public static PageList in(long[] words, int at, int pages, int dimensions) {
    return new PageList(words, at, pages, wordsPerPage(dimensions));
  }

  /** A list of these references, and of boxes that are laid out as {@code Boxes} says. */
  public static PageList of(long[] refs, double[] boxes) {
    if (refs.length == 0) {
      return EMPTY;
    }
    int width = boxes.length / refs.length;
    long[] words = new long[refs.length * (1 + width)];
    for (int page = 0, at = 0; page < refs.length; page++) {
      words[at++] = refs[page];
      for (int i = 0; i < width; i++) {
        words[at++] = Double.doubleToRawLongBits(boxes[page * width + i]);
      }
    }
    return new PageList(words, 0, refs.length, 1 + width);
  }

  public static PageList concat(List<PageList> parts) {
    int size = 0;
    int stride = 1;
    for (PageList part : parts) {
      size += part.size;
      stride = Math.max(stride, part.stride);
    }
    Words all = new Words(size * stride);
    parts.forEach(all::addPages);
    return new PageList(all.finish(), 0, size, stride);
  }

  public static PageList read(ModelInput in) {
    return of(in.readLongs(), in.readDoubles());
  }

  public void write(ModelOutput out) {
    out.writeLongs(IntStream.range(0, size).mapToLong(this::ref).toArray());
    out.writeDoubles(copyBoxes());
  }

  void addTo(Words out) {
    out.addRange(words, start, start + size * stride);
  }

  public int size() {
    return size;
  }

  /** The {@link PageRef} of a page. */
  public long ref(int page) {
    return words[start + page * stride];
  }

  /** A page's least value on an axis. */
  public double low(int page, int axis) {
    return Double.longBitsToDouble(words[start + page * stride + 1 + axis]);
  }

  /** A page's greatest value on an axis. */
  public double high(int page, int axis) {
    return Double.longBitsToDouble(words[start + page * stride + 1 + (stride >>> 1) + axis]);
  }

  /** Where a page's box lies. The window must be finite. */
  public Relation relate(int page, Window window) {
    return window.relate(words, start + page * stride + 1);
  }

  /** {@link Window#sidesExceeded} of a page's box. */
  public int sidesExceeded(int page, Window window) {
    return window.sidesExceeded(words, start + page * stride + 1);
  }

  /** Copies a page's box to box number {@code box} of {@code into}, and returns that array. */
  public double[] copyBox(int page, double[] into, int box) {
    for (int i = 0, at = start + page * stride + 1; i < stride - 1; i++) {
      into[box * (stride - 1) + i] = Double.longBitsToDouble(words[at + i]);
    }
    return into;
  }

  /** A new array with a box for each page, laid out as {@code Boxes} says. */
  public double[] copyBoxes() {
    double[] copy = new double[size * (stride - 1)];
    for (int page = 0; page < size; page++) {
      copyBox(page, copy, page);
    }
    return copy;
  }

  /** As {@link #copyBoxes}, but the list keeps the array. Callers must not change it. */
  public double[] boxes() {
    double[] kept = boxes;
    if (kept == null) {
      kept = copyBoxes();
      boxes = kept;
    }
    return kept;
  }

  /** Grows box number {@code box} of {@code others} to hold every page. */
  public void includeIn(double[] others, int box) {
    int dimensions = stride >>> 1;
    for (int page = 0; page < size; page++) {
      for (int axis = 0, at = 2 * dimensions * box; axis < dimensions; axis++, at++) {
        others[at] = Math.min(others[at], low(page, axis));
        others[at + dimensions] = Math.max(others[at + dimensions], high(page, axis));
      }
    }
  }

  /**
   * The first page of the tie that a page is in. A tie is a run of pages with equal boxes, as many
   * entries at one spot make; any other page is a tie by itself.
   */
  public int tieStart(int page) {
    if (page == 0 || !hasBoxOfPrevious(page)) {
      return page;
    }
    int[] bounds = ties();
    return bounds[boundsUpTo(bounds, page) - 1];
  }

  /** The page after the tie that a page is in. */
  public int tieEnd(int page) {
    if (page + 1 == size || !hasBoxOfPrevious(page + 1)) {
      return page + 1;
    }
    int[] bounds = ties();
    return bounds[boundsUpTo(bounds, page)];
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
    for (int first = 0, end = 1; first < size; first = end++) {
      while (end < size && hasBoxOfPrevious(end)) {
        end++;
      }
      if (end - first > 1) {
        bounds.add(first).add(end);
      }
    }
    return bounds.build().toArray();
  }

  private boolean hasBoxOfPrevious(int page) {
    int at = start + page * stride + 1;
    return words[at] == words[at - stride]
        && Arrays.equals(words, at - stride, at - 1, words, at, at + stride - 1);
  }

  public long entries() {
    long entries = 0;
    for (int page = 0; page < size; page++) {
      entries += PageRef.entries(ref(page));
    }
    return entries;
  }

  /** This list with {@code replacement} in place of the pages {@code from..to)}. */
  public PageList splice(int from, int to, PageList replacement) {
    return concat(List.of(slice(0, from), replacement, slice(to, size)));
  }

  /** The pages {@code from} (inclusive) to {@code to} (exclusive), as a view of the same words. */
  public PageList slice(int from, int to) {
    return from == to ? EMPTY : new PageList(words, start + from * stride, to - from, stride);
  }
}
