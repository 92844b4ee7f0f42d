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
  private static final Option.Whole PAGE_CAPACITY = Option.pageCapacity(256);

  /** 0 stands for the pages that come nearest to the paper's leaf for the tree. */
  private static final Option.Whole LEAF_PAGES = new Option.Whole("leaf_pages", 0, 0, 1024);

  private static final Option.Whole FANOUT = new Option.Whole("fanout", 16, 4, 256);

  /** Pages are strips of their leaf, and more of them are too thin for their boxes to help. */
  private static final int MOST_DEFAULT_PAGES = 8;

  /** A block of branches divides space by so many planes on a way down, so it has 32 links. */
  private static final int PLANES_PER_BLOCK = 5;

  static final List<Option> OPTIONS = List.of(TREE, SEARCH, PAGE_CAPACITY, LEAF_PAGES, FANOUT);

  static IfxSettings of(Options options, int dimensions) {
    Tree tree = Tree.valueOf(options.get(TREE).toUpperCase(Locale.ROOT));
    int capacity = options.get(PAGE_CAPACITY);
    int papersPages = (tree.papersLeaf() + capacity / 2) / capacity;
    int byDefault = Math.max(1, Math.min(MOST_DEFAULT_PAGES, papersPages));
    return new IfxSettings(
        tree,
        LocalSearch.valueOf(options.get(SEARCH).toUpperCase(Locale.ROOT)),
        capacity,
        options.get(LEAF_PAGES) == 0 ? byDefault : options.get(LEAF_PAGES),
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

  /** The most levels of inner nodes in one block. */
  int levelsPerBlock() {
    return switch (tree) {
      case RTREE -> 1;
      case KDTREE -> PLANES_PER_BLOCK;
      case QUADTREE -> Math.max(1, PLANES_PER_BLOCK / dimensions);
    };
  }

  /** The pages that this many entries fill. */
  int pagesFor(int entries) {
    return (int) (((long) entries + pageCapacity - 1) / pageCapacity);
  }
}
