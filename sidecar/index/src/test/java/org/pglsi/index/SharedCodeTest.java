package org.pglsi.index;

import java.util.Map;

class SharedCodeTest extends IndexContract {
  SharedCodeTest() {
    super("strips", Map.of());
  }
}
