package org.pglsi.index.fhsie;

import java.util.Map;
import org.pglsi.index.IndexContract;
import org.pglsi.index.SpatialIndex;

/** The inherited suite for one storage mode. FHSIE's queries report the blocks that they read. */
abstract class FhsieContract extends IndexContract {
  FhsieContract(String storage) {
    super("fhsie", Map.of("storage", storage));
  }

  @Override
  protected final long countedModelPages(SpatialIndex index) {
    return FhsieFixture.blockIds(FhsieFixture.structure(index)).size();
  }
}
