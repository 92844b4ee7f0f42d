package org.pglsi.index.ifx;

import java.util.Map;
import org.pglsi.index.IndexContract;

class IfxRTreeExponentialTest extends IndexContract {
  IfxRTreeExponentialTest() {
    super("ifx", Map.of("tree", "rtree", "search", "exponential"));
  }
}
