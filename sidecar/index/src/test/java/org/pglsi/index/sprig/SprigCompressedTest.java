package org.pglsi.index.sprig;

import java.util.Map;
import org.pglsi.index.IndexContract;

class SprigCompressedTest extends IndexContract {
  SprigCompressedTest() {
    super("sprig", Map.of("model", "compressed"));
  }
}
