package org.pglsi.index.ifx;

import java.util.Map;
import org.pglsi.index.IndexContract;

class IfxQuadTreeExponentialTest extends IndexContract {
  IfxQuadTreeExponentialTest() {
    super("ifx", Map.of("tree", "quadtree", "search", "exponential"));
  }
}
