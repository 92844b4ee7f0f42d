package org.pglsi.index.sprig;

import java.util.Map;
import org.pglsi.index.IndexContract;

class SprigIhPlusTest extends IndexContract {
  SprigIhPlusTest() {
    super("sprig", Map.of("model", "ih_plus"));
  }
}
