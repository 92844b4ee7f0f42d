package org.pglsi.index.rsmi;

import java.util.Arrays;
import java.util.Map;
import java.util.function.Consumer;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageMover;
import org.pglsi.index.store.Words;

/**
 * An inner sub-model. Every entry lies under the child that the router names for its point. Link i
 * leads to child i. It holds its children's boxes and heights, so that neither a search nor an
 * update reads a child that it does not enter. After the runs, its words are:
 *
 * <pre>
 * a box for each child | {@link Router} | each cell's child, ints | each child's height, ints
 *   | its own height when it was trained | {@link Census}
 * </pre>
 *
 * <p>A cell that got no entry shares the child of a neighbour on the curve, so none leads nowhere.
 */
final class Branch extends Node {
  private final int boxesAt;
  private final Router router;
  private final int cellsAt;
  private final int heightsAt;

  Branch(Block content, int dimensions) {
    super(content, dimensions);
    boxesAt = endOfRuns();
    int routerAt = boxAt(parts());
    router =
        type() == LEARNED_BRANCH
            ? LearnedRouter.in(words, routerAt, dimensions)
            : MedianRouter.in(words, routerAt);
    cellsAt = routerAt + router.words();
    heightsAt = cellsAt + Words.forHalves(router.cells());
  }

  /** A sub-model whose router was made for just these children. */
  static Branch of(Router router, int[] childOfCell, Node[] children) {
    long entries = Arrays.stream(children).mapToLong(Node::entries).sum();
    int height = 1 + Arrays.stream(children).mapToInt(Node::height).max().orElseThrow();
    return of(router, childOfCell, children, Growth.fresh(entries), height);
  }

  static Branch of(
      Router router, int[] childOfCell, Node[] children, Growth growth, int trainedHeight) {
    int dimensions = children[0].dimensions;
    Summary summary =
        new Summary(
            dimensions,
            new double[2 * dimensions * children.length],
            new int[children.length],
            0,
            Census.of(router));
    for (int child = 0; child < children.length; child++) {
      summary.put(child, children[child]);
    }
    long[] words = summary.words(router, childOfCell, growth, trainedHeight);
    return new Branch(new Block(words, children), dimensions);
  }

  /** This sub-model with new versions of some children, which took {@code inserts} entries. */
  Branch with(Map<Integer, Node> updated, int inserts) {
    double[] boxes = Boxes.load(words, boxesAt, new double[2 * dimensions * parts()]);
    Summary summary = new Summary(dimensions, boxes, ints(heightsAt, parts()), entries(), census());
    updated.forEach(
        (child, node) -> {
          summary.remove(node(child));
          summary.put(child, node);
        });
    int[] childOfCell = ints(cellsAt, router.cells());
    Block copy =
        revised(summary.words(router, childOfCell, growth().plus(inserts), trainedHeight()));
    updated.forEach(copy::relink);
    return new Branch(copy, dimensions);
  }

  /** What a branch records of its children, while its words are being made. */
  private static final class Summary {
    private final int dimensions;
    private final double[] boxes;
    private final int[] heights;
    private long entries;
    private Census census;

    Summary(int dimensions, double[] boxes, int[] heights, long entries, Census census) {
      this.dimensions = dimensions;
      this.boxes = boxes;
      this.heights = heights;
      this.entries = entries;
      this.census = census;
    }

    void remove(Node node) {
      entries -= node.entries();
      census = census.minus(node.census());
    }

    /** Takes the box from the child, so a new child always brings its ancestors' boxes along. */
    void put(int child, Node node) {
      System.arraycopy(node.box(), 0, boxes, 2 * dimensions * child, 2 * dimensions);
      heights[child] = node.height();
      entries += node.entries();
      census = census.plus(node.census());
    }

    long[] words(Router router, int[] childOfCell, Growth growth, int trainedHeight) {
      int type = router instanceof LearnedRouter ? LEARNED_BRANCH : MEDIAN_BRANCH;
      Words out = head(type, entries, growth, boxes, dimensions).addReals(boxes);
      router.addTo(out);
      census.addTo(out.addInts(childOfCell).addInts(heights).add(trainedHeight));
      return out.finish();
    }
  }

  private int[] ints(int at, int count) {
    int[] values = new int[count];
    Arrays.setAll(values, i -> Words.intAt(words, at, i));
    return values;
  }

  private int boxAt(int child) {
    return boxesAt + 2 * dimensions * child;
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return Node.of(stored, dimensions);
  }

  Router router() {
    return router;
  }

  Node node(int child) {
    return (Node) child(child);
  }

  private int trainedHeight() {
    return (int) words[heightsAt + Words.forHalves(parts())];
  }

  /** The levels that rebuilds further down have added since this model was trained. */
  int addedLevels() {
    return height() - trainedHeight();
  }

  @Override
  int height() {
    int tallest = 0;
    for (int child = 0; child < parts(); child++) {
      tallest = Math.max(tallest, Words.intAt(words, heightsAt, child));
    }
    return 1 + tallest;
  }

  @Override
  Census census() {
    return Census.in(words, words.length - Census.WORDS);
  }

  @Override
  Leaf leafOf(Probe probe) {
    return node(childOf(probe)).leafOf(probe);
  }

  private int childOf(Probe probe) {
    return Words.intAt(words, cellsAt, router.cell(probe));
  }

  /** The child of each entry of a slice. */
  int[] childrenOf(Slice slice) {
    short[] cells = new short[slice.size()];
    router.cellsOf(slice, cells, 0);
    int[] routes = new int[cells.length];
    Arrays.setAll(routes, entry -> Words.intAt(words, cellsAt, cells[entry]));
    return routes;
  }

  @Override
  void forEachLeaf(Consumer<Leaf> action) {
    for (int child = 0; child < parts(); child++) {
      node(child).forEachLeaf(action);
    }
  }

  @Override
  Branch moved(PageMover mover) {
    Node[] children = new Node[parts()];
    Arrays.setAll(children, child -> node(child).moved(mover));
    return of(router, ints(cellsAt, router.cells()), children, growth(), trainedHeight());
  }

  @Override
  void scanBetween(Window window, long starts, long ends, Probe probe, PageSink sink) {
    int first = starts == 0 ? 0 : parts();
    int last = ends == 0 ? parts() - 1 : -1;
    long startsOfFirst = 0;
    long endsOfLast = 0;
    for (long rest = starts | ends; rest != 0; rest &= rest - 1) {
      long corner = Long.lowestOneBit(rest);
      int child = childOf(probe.atCorner(window, Long.numberOfTrailingZeros(corner)));
      if ((starts & corner) != 0 && child <= first) {
        startsOfFirst = child < first ? corner : startsOfFirst | corner;
        first = child;
      }
      if ((ends & corner) != 0 && child >= last) {
        endsOfLast = child > last ? corner : endsOfLast | corner;
        last = child;
      }
    }
    for (int child = first; child <= last; child++) {
      if (window.relate(words, boxAt(child)) != Relation.OUTSIDE) {
        node(child)
            .scanBetween(
                window,
                child == first ? startsOfFirst : 0,
                child == last ? endsOfLast : 0,
                probe,
                sink);
      }
    }
  }

  @Override
  void searchParts(Window window, int from, int to, PageSink sink) {
    int met = meeting(window, boxAt(from), 2 * dimensions, to - from);
    for (; met != 0; met &= met - 1) {
      node(from + Integer.numberOfTrailingZeros(met)).search(window, sink);
    }
  }

  @Override
  void addParts(Frontier frontier, int from, int to) {
    for (int child = from; child < to; child++) {
      int link = child;
      frontier.add(search -> node(link).expand(search), words, boxAt(child));
    }
  }
}
