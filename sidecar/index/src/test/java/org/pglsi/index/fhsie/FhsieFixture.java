package org.pglsi.index.fhsie;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.BlockTable;

/** Builds FHSIE indexes for tests that look inside them. */
abstract class FhsieFixture {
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

  /** The ids of a stored block and of all below it. */
  static Set<Long> blockIds(Block root) {
    Set<Long> ids = new HashSet<>();
    root.forEachBlock(block -> ids.add(block.id()));
    return ids;
  }

  static List<Clusters> bottomModels(SpatialIndex index) {
    BlockTable<Leaf> leaves = structure(index).leaves();
    return IntStream.range(0, leaves.size()).mapToObj(leaf -> leaves.get(leaf).decode()).toList();
  }

  static Fhsie structure(SpatialIndex index) {
    return (Fhsie) index.current().structure();
  }
}
