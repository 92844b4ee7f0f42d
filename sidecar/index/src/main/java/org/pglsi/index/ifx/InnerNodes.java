package org.pglsi.index.ifx;

import org.pglsi.index.spi.Structure;

/** The paper's memory footprint (§6.3), for benchmarks. */
public final class InnerNodes {
  private InnerNodes() {}

  /** The nodes of an IF-X structure that are not leaves, however many of them share a block. */
  public static long count(Structure ifx) {
    return ((IfxStructure) ifx).root().totals().innerNodes();
  }

  /** The bytes of an IF-X structure's inner nodes: a box and a pointer for each child. */
  public static long bytes(Structure ifx) {
    IfxStructure structure = (IfxStructure) ifx;
    return children(structure.root()) * (2L * structure.settings().dimensions() + 1) * Long.BYTES;
  }

  private static long children(Node node) {
    return node instanceof Leaf
        ? 0
        : Branch.of(node).children().stream().mapToLong(child -> 1 + children(child)).sum();
  }
}
