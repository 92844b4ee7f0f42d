package org.pglsi.index.rsmi;

import java.util.Arrays;
import java.util.function.Consumer;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;

/**
 * A sub-model and its parts, which are sub-models or pages in curve order. A node is immutable and
 * knows neither its parent nor its neighbours, so versions of a tree can share it.
 *
 * <p>Neighbours on the curve are near in space, so each run of parts has a box too, and a search
 * tests a few runs instead of every part. These boxes are derived, and not stored.
 */
abstract sealed class Node implements Frontier.Region permits Branch, Leaf {
  static final int BRANCH = 0;
  static final int LEAF = 1;
  private static final int RUN = 8;

  private final int parts;
  private final double[] runBoxes;
  private final Frontier.Region[] runs;

  Node(double[] partBoxes, int dimensions) {
    int stride = 2 * dimensions;
    parts = partBoxes.length / stride;
    runs = new Frontier.Region[(parts + RUN - 1) / RUN];
    runBoxes = Boxes.empty(dimensions, runs.length);
    for (int run = 0; run < runs.length; run++) {
      int from = run * RUN;
      int to = Math.min(parts, from + RUN);
      double[] members = Arrays.copyOfRange(partBoxes, from * stride, to * stride);
      Boxes.includeAll(runBoxes, run, members, dimensions);
      runs[run] = frontier -> addParts(frontier, from, to);
    }
  }

  static Node read(ModelInput in, int dimensions) {
    return switch (in.readInt()) {
      case BRANCH -> Branch.readContent(in, dimensions);
      case LEAF -> Leaf.readContent(in, dimensions);
      default -> throw in.damaged("a sub-model is of no known type");
    };
  }

  /** Writes the node's tag, its content and all below it. */
  abstract void write(ModelOutput out);

  /** The entries below. */
  abstract long entries();

  /** The sub-models on the longest path down, this one included. */
  abstract int height();

  /** The leaf that the models name for a point. */
  abstract Leaf leafOf(Probe probe);

  abstract void forEachLeaf(Consumer<Leaf> action);

  /**
   * Algorithm 2: offers the pages from the first that the models allow for any corner in {@code
   * starts} to the last for any in {@code ends}. Both are bit sets of corner numbers; an empty one
   * means that the scan starts before this node, or ends after it.
   */
  abstract void scanBetween(Window window, long starts, long ends, Probe probe, PageSink sink);

  /** Offers the pages under the parts {@code from..to)} that may meet the window. */
  abstract void searchParts(Window window, int from, int to, PageSink sink);

  /** Adds the parts {@code from..to)} to a nearest-first search. */
  abstract void addParts(Frontier frontier, int from, int to);

  final int parts() {
    return parts;
  }

  /** Grows box number {@code box} to hold this node. */
  final void includeIn(double[] boxes, int box, int dimensions) {
    Boxes.includeAll(boxes, box, runBoxes, dimensions);
  }

  /** The exact window query (RSMIa). */
  final void search(Window window, PageSink sink) {
    search(window, 0, parts, sink);
  }

  /** As {@link #searchParts}, but it skips whole runs. */
  final void search(Window window, int from, int to, PageSink sink) {
    for (int run = from / RUN; run * RUN < to; run++) {
      if (window.relate(runBoxes, run) != Relation.OUTSIDE) {
        searchParts(window, Math.max(from, run * RUN), Math.min(to, (run + 1) * RUN), sink);
      }
    }
  }

  @Override
  public final void expand(Frontier frontier) {
    if (parts <= RUN) {
      addParts(frontier, 0, parts);
      return;
    }
    for (int run = 0; run < runs.length; run++) {
      frontier.add(runs[run], runBoxes, run);
    }
  }
}
