package org.pglsi.index.fhsie;

import java.util.Map;
import org.pglsi.index.IndexContract;

class FhsieMxcTest extends IndexContract {
  FhsieMxcTest() {
    super("fhsie", Map.of("storage", "mxc"));
  }
}
