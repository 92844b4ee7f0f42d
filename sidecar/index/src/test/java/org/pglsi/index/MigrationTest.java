package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.pglsi.index.StoredSamples.BUILD;
import static org.pglsi.index.StoredSamples.BUILT;
import static org.pglsi.index.StoredSamples.DELETED;
import static org.pglsi.index.StoredSamples.INSERTED;
import static org.pglsi.index.StoredSamples.MARK;
import static org.pglsi.index.StoredSamples.SAMPLES;
import static org.pglsi.index.StoredSamples.copy;
import static org.pglsi.index.StoredSamples.openCopy;
import static org.pglsi.index.StoredSamples.rows;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.index.data.Entries;
import org.pglsi.index.spi.BlockKind;

/**
 * Files of format 3 become format 4. The sample of {@link StripKind} is of a kind without blocks.
 */
class MigrationTest {
  @TempDir private Path home;

  private final Entries stored = rows(DELETED, BUILT + INSERTED);

  static List<Path> samples() throws IOException {
    return StoredSamples.samples().stream()
        .filter(sample -> sample.startsWith(SAMPLES.resolve("format-3")))
        .toList();
  }

  private Path directory() {
    return home.resolve("index");
  }

  private static List<String> filesIn(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }

  @ParameterizedTest
  @MethodSource("samples")
  void keepsItsModelsThroughUpdatesAndRestarts(Path sample) throws IOException {
    Entries rows;
    try (SpatialIndex index = openCopy(sample, directory())) {
      ChangingTable table = new ChangingTable(index, stored);
      table.mix(rows(300, 400), 10, 10);
      table.update();
      index.checkpoint();
      rows = table.rows();
    }
    Mark mark;
    try (SpatialIndex index = SpatialIndex.open(directory(), BUILD)) {
      new ChangingTable(index, rows).check(2);
      assertThat(index.wantsMigration()).isTrue();
      mark = index.current().mark();
      index.migrate(() -> false);
      new ChangingTable(index, rows).check(2);
    }
    assertThat(filesIn(directory())).containsExactlyInAnyOrder("manifest", "pages.1");
    try (SpatialIndex index = SpatialIndex.open(directory(), BUILD)) {
      boolean hasBlocks = index.definition().kind() instanceof BlockKind;
      assertThat(index.wantsMigration()).isFalse();
      assertThat(index.current().mark()).isEqualTo(mark);
      assertThat(index.current().contents.isStored()).isEqualTo(hasBlocks);
      assertThat(index.current().contents.drift.trained())
          .isEqualTo(hasBlocks ? BUILT : rows.size());
      ChangingTable table = new ChangingTable(index, rows);
      table.check(8);
      table.mix(rows(400, 500), 30, 30);
      table.update();
      table.check(4);
    }
  }

  @ParameterizedTest
  @MethodSource("samples")
  void servesReadersAndWritersMeanwhile(Path sample) throws IOException {
    try (SpatialIndex index = openCopy(sample, directory())) {
      IndexVersion before = index.acquire();
      ChangingTable table = new ChangingTable(index, stored);
      migrateWith(
          index,
          () -> {
            if (index.current().mark().equals(MARK)) {
              table.mix(rows(300, 400), 20, 20);
              table.update();
              index.checkpoint();
              table.check(1);
            }
          });
      assertThat(index.wantsMigration()).isFalse();
      assertThat(index.durableMark()).isEqualTo(index.current().mark()).isNotEqualTo(MARK);
      table.check(2);
      new BruteForce(stored, 1).check(before, 2);
      before.release();
    }
  }

  /** A copy of the files as they are is what a killed process leaves. */
  @ParameterizedTest
  @MethodSource("samples")
  void aKillAtAnyStepLeavesAnIndexThatMigrates(Path sample) throws IOException {
    List<Path> crashes = new ArrayList<>();
    try (SpatialIndex index = openCopy(sample, directory())) {
      migrateWith(index, () -> crashes.add(copy(directory(), home.resolve("at" + crashes.size()))));
    }
    assertThat(filesIn(crashes.get(crashes.size() - 1))).contains("pages", "pages.1");
    Path drafted = copy(sample, home.resolve("drafted"));
    Files.copy(directory().resolve("pages.1"), drafted.resolve("pages.1"));
    Files.copy(directory().resolve("manifest"), drafted.resolve("manifest.new"));
    Path renamed = copy(directory(), home.resolve("renamed"));
    Files.copy(sample.resolve("pages"), renamed.resolve("pages"));
    crashes.addAll(List.of(drafted, renamed));
    for (Path crash : crashes) {
      try (SpatialIndex index = SpatialIndex.open(crash, BUILD)) {
        assertThat(index.current().mark()).isEqualTo(MARK);
        assertThat(index.wantsMigration()).isEqualTo(!crash.equals(renamed));
        index.migrate(() -> false);
        new ChangingTable(index, stored).check(1);
      }
      assertThat(filesIn(crash)).containsExactlyInAnyOrder("manifest", "pages.1");
    }
  }

  /** Each attempt fails one step later, as on a disk that fills up. */
  @ParameterizedTest
  @MethodSource("samples")
  void aFailureAtAnyStepLeavesNothingAndCanBeRepeated(Path sample) throws IOException {
    Entries rows;
    try (SpatialIndex index = openCopy(sample, directory())) {
      ChangingTable table = new ChangingTable(index, stored);
      for (int steps = 0; index.wantsMigration(); steps++) {
        AtomicInteger left = new AtomicInteger(steps);
        try {
          index.migrate(() -> left.decrementAndGet() < 0);
        } catch (CancellationException e) {
          assertThat(filesIn(directory())).containsExactlyInAnyOrder("manifest", "pages");
          table.mix(rows(300, 400), 1, 1);
          table.update();
          table.check(1);
        }
      }
      assertThat(index.durableMark()).isNotEqualTo(MARK);
      rows = table.rows();
    }
    try (SpatialIndex index = SpatialIndex.open(directory(), BUILD)) {
      new ChangingTable(index, rows).check(2);
    }
  }

  @Test
  void aFailureToWriteTheManifestKeepsTheOldFilesUntilACheckpoint() throws IOException {
    try (SpatialIndex index = openCopy(SAMPLES.resolve("format-3/lisa-original"), directory())) {
      Files.createDirectory(directory().resolve("manifest.new"));
      assertThatThrownBy(() -> index.migrate(() -> false)).isInstanceOf(IOException.class);
      new BruteForce(stored, 1).check(index.current(), 1);
      try (SpatialIndex crashed = openCopy(directory(), home.resolve("crash"))) {
        assertThat(crashed.wantsMigration()).isTrue();
        new ChangingTable(crashed, stored).check(1);
      }
      assertThat(index.wantsMigration()).isTrue();
      index.migrate(() -> false);
      assertThat(index.wantsMigration()).isFalse();
      assertThat(filesIn(directory())).containsExactlyInAnyOrder("manifest", "pages.1");
    }
  }

  private interface Step {
    void run() throws IOException;
  }

  /** Runs a step whenever the migration asks whether it is cancelled. */
  private static void migrateWith(SpatialIndex index, Step step) throws IOException {
    Object turn = new Object();
    index.migrate(
        () -> {
          synchronized (turn) {
            try {
              step.run();
              return false;
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          }
        });
  }
}
