package org.pglsi.index.ifx;

import java.util.List;
import java.util.Locale;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;

/** The options of one index, and the number of its axes. */
record IfxSettings(
    Tree tree, LocalSearch search, int pageCapacity, int leafPages, int fanout, int dimensions) {
  private static final Option.Choice TREE =
      new Option.Choice("tree", List.of("kdtree", "rtree", "quadtree"));
  private static final Option.Choice SEARCH =
      new Option.Choice("search", List.of("binary", "linear", "exponential"));
  private static final Option.Whole PAGE_CAPACITY = Option.pageCapacity(64);
  private static final Option.Whole LEAF_PAGES = new Option.Whole("leaf_pages", 8, 1, 1024);
  private static final Option.Whole FANOUT = new Option.Whole("fanout", 16, 4, 256);

  static final List<Option> OPTIONS = List.of(TREE, SEARCH, PAGE_CAPACITY, LEAF_PAGES, FANOUT);

  static IfxSettings of(Options options, int dimensions) {
    return new IfxSettings(
        Tree.valueOf(options.get(TREE).toUpperCase(Locale.ROOT)),
        LocalSearch.valueOf(options.get(SEARCH).toUpperCase(Locale.ROOT)),
        options.get(PAGE_CAPACITY),
        options.get(LEAF_PAGES),
        options.get(FANOUT),
        dimensions);
  }

  /** The most entries that a build puts in a leaf. */
  int leafCapacity() {
    return leafPages * pageCapacity;
  }

  /** The most that a leaf holds before it splits; the room spares packed leaves an early split. */
  int leafLimit() {
    return leafCapacity() + leafCapacity() / 2;
  }

  /** The pages that this many entries fill. */
  int pagesFor(int entries) {
    return (int) (((long) entries + pageCapacity - 1) / pageCapacity);
  }
}
