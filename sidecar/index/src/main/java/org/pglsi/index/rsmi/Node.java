package org.pglsi.index.rsmi;

import java.util.Arrays;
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
 * A sub-model and its parts, which are sub-models or pages in curve order. A node is immutable and
 * knows neither its parent nor its neighbours, so versions of a tree can share it.
 *
 * <p>Neighbours on the curve are near in space, so each run of parts has a box too, and a search
 * tests a few runs instead of every part. The words of every node begin in the same way:
 *
 * <pre>
 * type | parts | entries | {@link Growth} | a box for each run | the parts
 * </pre>
 */
abstract sealed class Node extends Block permits Branch, Leaf {
  static final int LEARNED_BRANCH = 0;
  static final int MEDIAN_BRANCH = 1;
  static final int LEARNED_LEAF = 2;
  static final int PLAIN_LEAF = 3;

  private static final int TYPE_AT = 0;
  private static final int PARTS_AT = 1;
  private static final int ENTRIES_AT = 2;
  private static final int GROWTH_AT = 3;
  private static final int RUNS_AT = GROWTH_AT + Growth.WORDS;
  private static final int RUN = 8;

  final int dimensions;
  private final int parts;

  Node(Block content, int dimensions) {
    super(content);
    this.dimensions = dimensions;
    this.parts = (int) words[PARTS_AT];
  }

  /** Takes the place of a stored node. */
  static Node of(Block stored, int dimensions) {
    return stored.words()[TYPE_AT] < LEARNED_LEAF
        ? new Branch(stored, dimensions)
        : new Leaf(stored, dimensions);
  }

  /** A new node's words up to its parts, whose boxes are {@code partBoxes}. */
  static Words head(int type, long entries, Growth growth, double[] partBoxes, int dimensions) {
    int stride = 2 * dimensions;
    int parts = partBoxes.length / stride;
    double[] runBoxes = Boxes.empty(dimensions, runsOf(parts));
    for (int from = 0; from < parts; from += RUN) {
      int to = Math.min(parts, from + RUN);
      double[] members = Arrays.copyOfRange(partBoxes, from * stride, to * stride);
      Boxes.includeAll(runBoxes, from / RUN, members, dimensions);
    }
    Words out = new Words(RUNS_AT + 2 * partBoxes.length).add(type).add(parts).add(entries);
    growth.addTo(out);
    return out.addReals(runBoxes);
  }

  private static int runsOf(int parts) {
    return (parts + RUN - 1) / RUN;
  }

  /** The sub-models on the longest path down, this one included. */
  abstract int height();

  /** Of this node and all below it. It reads no other block. */
  abstract Census census();

  /** The leaf that the models name for a point. */
  abstract Leaf leafOf(Probe probe);

  abstract void forEachLeaf(Consumer<Leaf> action);

  /** The same models over copies of the pages. */
  abstract Node moved(PageMover mover);

  /**
   * Algorithm 2: offers the pages from the first that the models allow for any corner in {@code
   * starts} to the last for any in {@code ends}. Both are bit sets of corner numbers; an empty one
   * means that the scan starts before this node, or ends after it.
   */
  abstract void scanBetween(Window window, long starts, long ends, Probe probe, PageSink sink);

  /**
   * Offers the pages under the parts {@code from..to)}, all of one run, that may meet the window.
   */
  abstract void searchParts(Window window, int from, int to, PageSink sink);

  /** Adds the parts {@code from..to)} to a nearest-first search. */
  abstract void addParts(Frontier frontier, int from, int to);

  final int type() {
    return (int) words[TYPE_AT];
  }

  final int parts() {
    return parts;
  }

  /** The entries below. */
  final long entries() {
    return words[ENTRIES_AT];
  }

  final Growth growth() {
    return Growth.in(words, GROWTH_AT);
  }

  /** The word at which the parts begin. */
  final int endOfRuns() {
    return runAt(runsOf(parts));
  }

  private int runAt(int run) {
    return RUNS_AT + 2 * dimensions * run;
  }

  /** The box around all entries below. */
  final double[] box() {
    double[] box = Boxes.empty(dimensions, 1);
    double[] runBoxes = Boxes.load(words, RUNS_AT, new double[endOfRuns() - RUNS_AT]);
    Boxes.includeAll(box, 0, runBoxes, dimensions);
    return box;
  }

  /** The exact window query (RSMIa). It evaluates no model. */
  final void search(Window window, PageSink sink) {
    search(window, 0, parts, sink);
  }

  /** As {@link #searchParts}, but it skips whole runs. */
  final void search(Window window, int from, int to, PageSink sink) {
    int end = runsOf(to);
    for (int first = from / RUN; first < end; first += Integer.SIZE) {
      int runs = meeting(window, runAt(first), 2 * dimensions, Math.min(Integer.SIZE, end - first));
      for (; runs != 0; runs &= runs - 1) {
        int start = RUN * (first + Integer.numberOfTrailingZeros(runs));
        searchParts(window, Math.max(from, start), Math.min(to, start + RUN), sink);
      }
    }
  }

  /**
   * A bit for each of at most 32 boxes, {@code stride} words apart, that meets the window. Which
   * side a box misses on cannot be predicted, so on a plane it collects signs instead of branching.
   */
  final int meeting(Window window, int at, int stride, int count) {
    int met = 0;
    if (dimensions != 2) {
      for (int box = 0; box < count; box++) {
        met |= window.relate(words, at + box * stride) == Relation.OUTSIDE ? 0 : 1 << box;
      }
      return met;
    }
    // None of these is −0, so no sum or difference below is, and its sign means "less than 0".
    double highX = window.high(0) + 0.0;
    double highY = window.high(1) + 0.0;
    double minusLowX = 0.0 - window.low(0);
    double minusLowY = 0.0 - window.low(1);
    for (int box = 0, word = at; box < count; box++, word += stride) {
      long signs =
          Double.doubleToRawLongBits(highX - real(word))
              | Double.doubleToRawLongBits(highY - real(word + 1))
              | Double.doubleToRawLongBits(real(word + 2) + minusLowX)
              | Double.doubleToRawLongBits(real(word + 3) + minusLowY);
      met |= (int) (~signs >>> 63) << box;
    }
    return met;
  }

  /** Adds what the node consists of to a nearest-first search. */
  final void expand(Frontier frontier) {
    if (parts <= RUN) {
      addParts(frontier, 0, parts);
      return;
    }
    for (int run = 0; run * RUN < parts; run++) {
      int from = run * RUN;
      frontier.add(
          search -> addParts(search, from, Math.min(parts, from + RUN)), words, runAt(run));
    }
  }
}
