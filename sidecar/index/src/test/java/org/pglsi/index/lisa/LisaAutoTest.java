package org.pglsi.index.lisa;

import java.util.Map;
import org.pglsi.index.IndexContract;

class LisaAutoTest extends IndexContract {
  LisaAutoTest() {
    super("lisa", Map.of());
  }
}
