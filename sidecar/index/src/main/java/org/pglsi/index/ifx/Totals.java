package org.pglsi.index.ifx;

import java.util.List;
import org.pglsi.index.store.Words;

/**
 * What is known of a subtree without reading it.
 *
 * @param height the most inner nodes on a way down to a leaf
 * @param leaves those that hold entries
 * @param errorSum the sum of the leaves' Δ
 */
record Totals(
    long entries, int height, long innerNodes, long leaves, long errorSum, int largestError) {
  static final int WORDS = 6;

  static Totals ofLeaf(int entries, int error) {
    return new Totals(entries, 0, 0, entries == 0 ? 0 : 1, error, error);
  }

  /** Of an inner node with these children. */
  static Totals above(List<Node> children) {
    Totals sum = new Totals(0, 1, 1, 0, 0, 0);
    for (Node node : children) {
      Totals child = node.totals();
      sum =
          new Totals(
              sum.entries + child.entries,
              Math.max(sum.height, child.height + 1),
              sum.innerNodes + child.innerNodes,
              sum.leaves + child.leaves,
              sum.errorSum + child.errorSum,
              Math.max(sum.largestError, child.largestError));
    }
    return sum;
  }

  static Totals in(long[] words, int at) {
    return new Totals(
        words[at],
        (int) words[at + 1],
        words[at + 2],
        words[at + 3],
        words[at + 4],
        (int) words[at + 5]);
  }

  void addTo(Words out) {
    out.add(entries).add(height).add(innerNodes).add(leaves).add(errorSum).add(largestError);
  }
}
