package org.pglsi.index.ifx;

import java.util.Map;
import org.pglsi.index.IndexContract;

class IfxKdTreeLinearTest extends IndexContract {
  IfxKdTreeLinearTest() {
    super("ifx", Map.of("tree", "kdtree", "search", "linear"));
  }
}
