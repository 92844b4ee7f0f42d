package org.pglsi.index.ifx;

import org.pglsi.index.spi.Structure;

/** The paper's memory footprint (§6.3), for benchmarks. */
public final class InnerNodes {
  private InnerNodes() {}

  /** The bytes of an IF-X structure's inner nodes: a box and a pointer for each child. */
  public static long bytes(Structure ifx) {
    return bytes(((IfxStructure) ifx).root());
  }

  private static long bytes(Node node) {
    if (!(node instanceof Branch branch)) {
      return 0;
    }
    return (long) Double.BYTES * branch.boxes().length
        + branch.children().stream().mapToLong(child -> Long.BYTES + bytes(child)).sum();
  }
}
