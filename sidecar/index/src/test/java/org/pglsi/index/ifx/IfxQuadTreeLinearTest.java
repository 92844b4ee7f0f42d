package org.pglsi.index.ifx;

import java.util.Map;
import org.pglsi.index.IndexContract;

class IfxQuadTreeLinearTest extends IndexContract {
  IfxQuadTreeLinearTest() {
    super("ifx", Map.of("tree", "quadtree", "search", "linear"));
  }
}
