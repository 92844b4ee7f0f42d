package org.pglsi.index.rsmi;

import java.util.Map;
import org.pglsi.index.IndexContract;

class RsmiHilbertTest extends IndexContract {
  RsmiHilbertTest() {
    super("rsmi", Map.of("curve", "hilbert"));
  }
}
