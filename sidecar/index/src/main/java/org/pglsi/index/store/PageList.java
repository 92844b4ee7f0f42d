package org.pglsi.index.store;

import java.util.Arrays;
import java.util.List;

/** An immutable run of pages with their bounding boxes: what a leaf of any index holds. */
public final class PageList {
  public static final PageList EMPTY = new PageList(new long[0], new double[0]);

  private final long[] refs;
  private final double[] boxes;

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
