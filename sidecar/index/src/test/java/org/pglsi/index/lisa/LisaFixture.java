package org.pglsi.index.lisa;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;

/** Builds LISA indexes for tests that look inside them. */
final class LisaFixture {
  private LisaFixture() {}

  /** {@code data} must be finite, so that the build leaves it as it is. */
  static SpatialIndex build(Path home, Entries data, Map<String, String> options)
      throws IOException {
    UUID id = UUID.randomUUID();
    IndexDefinition definition = IndexDefinition.of(id, "lisa", data.layout(), options);
    return SpatialIndex.build(home.resolve(id.toString()), definition, data, () -> false);
  }

  static LisaStructure structure(SpatialIndex index) {
    return (LisaStructure) index.current().structure();
  }
}
