package org.pglsi.index.ifx;

import java.util.Map;
import org.pglsi.index.IndexContract;

class IfxRTreeLinearTest extends IndexContract {
  IfxRTreeLinearTest() {
    super("ifx", Map.of("tree", "rtree", "search", "linear"));
  }
}
