package org.pglsi.server.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.IndexVersion;
import org.pglsi.index.Search;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.IndexFileException;

/** Owners, and the removal of builds. */
class IndexRegistryTest {
  private static final EntryLayout LAYOUT = new EntryLayout(2, 0);
  private static final Owner OWNER = new Owner(0xffff_fffeL, 16_385, true, (1L << 33) + 7);
  private static final int ENTRIES = 5000;

  @TempDir Path root;

  @Test
  void aCursorOnARemovedBuildReadsToItsEnd() throws IOException {
    try (IndexRegistry registry = IndexRegistry.open(root)) {
      UUID build = build(registry);
      OpenIndex index = registry.get(build);
      IndexVersion version = index.usable().acquire();
      Search search = new Search(LAYOUT);
      Entries found = new Entries(LAYOUT, 0);
      search.window(version, new Window(2), true);
      search.fill(found, 10);

      assertThat(registry.remove(build)).isTrue();
      assertThat(root).isEmptyDirectory();
      search.fill(found, 2 * ENTRIES);
      search.clear();
      version.release();
      assertThat(Arrays.stream(found.rowIds(), 0, found.size()).distinct()).hasSize(ENTRIES);
      assertThatThrownBy(index::usable).isInstanceOf(IndexFileException.class);
      assertThatThrownBy(() -> registry.get(build)).hasMessageContaining("is missing");
      assertThat(registry.remove(build)).isFalse();
    }
  }

  @Test
  void ownersAndTheirOrderSurviveARestart() throws IOException {
    UUID first;
    try (IndexRegistry registry = IndexRegistry.open(root)) {
      first = build(registry);
    }
    try (IndexRegistry registry = IndexRegistry.open(root)) {
      UUID second = build(registry);
      assertThat(registry.stored())
          .containsExactlyInAnyOrder(
              new StoredBuild(first, OWNER, 1), new StoredBuild(second, OWNER, 2));
    }
  }

  @Test
  void aFlippedOrCutOwnerFileNamesNoOwner() throws IOException {
    UUID build;
    try (IndexRegistry registry = IndexRegistry.open(root)) {
      build = build(registry);
    }
    Path file = root.resolve(build + "/owner");
    byte[] whole = Files.readAllBytes(file);
    for (int at = 0; at < whole.length; at++) {
      byte[] flipped = whole.clone();
      flipped[at] ^= 1;
      for (byte[] damaged : List.of(flipped, Arrays.copyOf(whole, at))) {
        Files.write(file, damaged);
        try (IndexRegistry registry = IndexRegistry.open(root)) {
          assertThat(registry.stored()).containsExactly(new StoredBuild(build, null, 0));
        }
      }
    }
  }

  private static UUID build(IndexRegistry registry) throws IOException {
    Entries entries = new Entries(LAYOUT, ENTRIES);
    for (int i = 0; i < ENTRIES; i++) {
      entries.add(new double[] {i % 71, i % 73}, i);
    }
    UUID build = UUID.randomUUID();
    registry.build(
        IndexDefinition.of(build, "lisa", LAYOUT, Map.of()), OWNER, entries, () -> false);
    return build;
  }
}
