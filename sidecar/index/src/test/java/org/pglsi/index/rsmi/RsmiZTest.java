package org.pglsi.index.rsmi;

import java.util.Map;
import org.pglsi.index.IndexContract;

class RsmiZTest extends IndexContract {
  RsmiZTest() {
    super("rsmi", Map.of("curve", "z", "epochs", "5", "insert_block", "predicted"));
  }
}
