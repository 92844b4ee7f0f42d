package org.pglsi.index.fhsie;

import java.util.Map;
import org.pglsi.index.IndexContract;

class FhsieMxTest extends IndexContract {
  FhsieMxTest() {
    super("fhsie", Map.of("storage", "mx"));
  }
}
