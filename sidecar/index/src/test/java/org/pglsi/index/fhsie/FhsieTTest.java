package org.pglsi.index.fhsie;

import java.util.Map;
import org.pglsi.index.IndexContract;

class FhsieTTest extends IndexContract {
  FhsieTTest() {
    super("fhsie", Map.of("storage", "t"));
  }
}
