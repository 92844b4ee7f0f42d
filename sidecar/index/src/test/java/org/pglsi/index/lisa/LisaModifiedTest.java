package org.pglsi.index.lisa;

import java.util.Map;
import org.pglsi.index.IndexContract;

class LisaModifiedTest extends IndexContract {
  LisaModifiedTest() {
    super("lisa", Map.of("partitioning", "modified"));
  }
}
