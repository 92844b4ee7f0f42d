package org.pglsi.index.ifx;

import java.util.Map;
import org.pglsi.index.IndexContract;

class IfxKdTreeBinaryTest extends IndexContract {
  IfxKdTreeBinaryTest() {
    super("ifx", Map.of("tree", "kdtree", "search", "binary"));
  }
}
