package org.pglsi.index.ifx;

import java.util.Map;
import org.pglsi.index.IndexContract;

class IfxQuadTreeBinaryTest extends IndexContract {
  IfxQuadTreeBinaryTest() {
    super("ifx", Map.of("tree", "quadtree", "search", "binary"));
  }
}
