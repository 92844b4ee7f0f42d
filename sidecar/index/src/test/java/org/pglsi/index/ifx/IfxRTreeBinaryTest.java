package org.pglsi.index.ifx;

import java.util.Map;
import org.pglsi.index.IndexContract;

class IfxRTreeBinaryTest extends IndexContract {
  IfxRTreeBinaryTest() {
    super("ifx", Map.of("tree", "rtree", "search", "binary"));
  }
}
