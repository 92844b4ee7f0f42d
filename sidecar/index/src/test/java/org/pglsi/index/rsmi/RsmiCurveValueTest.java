package org.pglsi.index.rsmi;

import java.util.Map;
import org.pglsi.index.IndexContract;

class RsmiCurveValueTest extends IndexContract {
  RsmiCurveValueTest() {
    super(
        "rsmi", Map.of("partition_target", "curve_value", "leaf_capacity", "2000", "epochs", "5"));
  }
}
