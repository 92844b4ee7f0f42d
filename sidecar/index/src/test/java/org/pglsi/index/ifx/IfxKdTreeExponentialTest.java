package org.pglsi.index.ifx;

import java.util.Map;
import org.pglsi.index.IndexContract;

class IfxKdTreeExponentialTest extends IndexContract {
  IfxKdTreeExponentialTest() {
    super("ifx", Map.of("tree", "kdtree", "search", "exponential"));
  }
}
