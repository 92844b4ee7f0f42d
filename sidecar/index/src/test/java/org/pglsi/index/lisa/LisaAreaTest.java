package org.pglsi.index.lisa;

import java.util.Map;
import org.pglsi.index.IndexContract;

class LisaAreaTest extends IndexContract {
  LisaAreaTest() {
    super("lisa", Map.of("mapping", "area"));
  }
}
