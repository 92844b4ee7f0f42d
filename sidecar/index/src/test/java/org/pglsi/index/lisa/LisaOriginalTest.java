package org.pglsi.index.lisa;

import java.util.Map;
import org.pglsi.index.IndexContract;

class LisaOriginalTest extends IndexContract {
  LisaOriginalTest() {
    super("lisa", Map.of("partitioning", "original"));
  }
}
