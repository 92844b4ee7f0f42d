package org.pglsi.index.fhsie;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.query.PageSink;

/** Builds FHSIE indexes for tests that look inside them. */
abstract class FhsieFixture {
  static final PageSink NOWHERE = (pages, from, to) -> {};

  @TempDir Path home;

  /** {@code data} must be finite, so that the build leaves it as it is. */
  final SpatialIndex build(Entries data, Map<String, String> options) throws IOException {
    IndexDefinition definition =
        IndexDefinition.of(UUID.randomUUID(), "fhsie", data.layout(), options);
    return SpatialIndex.build(directoryOf(definition), definition, data, () -> false);
  }

  final Path directoryOf(IndexDefinition definition) {
    return home.resolve(definition.buildId().toString());
  }

  static Fhsie structure(SpatialIndex index) {
    return (Fhsie) index.current().structure();
  }
}
