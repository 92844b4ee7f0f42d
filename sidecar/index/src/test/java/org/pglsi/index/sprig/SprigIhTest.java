package org.pglsi.index.sprig;

import java.util.Map;
import org.pglsi.index.IndexContract;

class SprigIhTest extends IndexContract {
  SprigIhTest() {
    super("sprig", Map.of("model", "ih"));
  }
}
