package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.IndexFileException;
import org.pglsi.index.store.PageEditor;

/** The part of updating that is the same for every kind: marks, failures, files and threads. */
class UpdatesTest {
  private static final UUID BUILD = new UUID(1, 2);

  @TempDir private Path home;

  private final Entries uniform = DataSet.UNIFORM.generate(2);
  private SpatialIndex index;
  private ChangingTable table;

  private void start(DataSet set) throws IOException {
    index = build("index", set.generate(2));
    table = new ChangingTable(index, set.generate(2));
  }

  private SpatialIndex build(String name, Entries data) throws IOException {
    IndexDefinition definition = IndexDefinition.of(BUILD, "lisa", data.layout(), Map.of());
    return SpatialIndex.build(home.resolve(name), definition, data, () -> false);
  }

  @AfterEach
  void close() throws IOException {
    index.close();
  }

  private Path file(String name) {
    return home.resolve("index").resolve(name);
  }

  private List<String> files() throws IOException {
    try (Stream<Path> files = Files.list(home.resolve("index"))) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }

  private double sizeBesideAFreshBuild() throws IOException {
    long bytes = 0;
    for (String name : files()) {
      bytes += Files.size(file(name));
    }
    try (SpatialIndex fresh = build("fresh" + index.current().mark().position(), table.rows())) {
      return (double) bytes / (double) fresh.sizeBytes();
    }
  }

  private void upkeep() throws IOException {
    if (index.wantsRelearning()) {
      index.relearn(() -> false);
    }
    index.checkpoint();
  }

  /** Opens a copy of the files as they are, which is what a killed process leaves. */
  private void assertACrashLeaves(Entries rows, Mark mark) throws IOException {
    Path copy = Files.createTempDirectory(home, "crash");
    for (String name : files()) {
      Files.copy(file(name), copy.resolve(name));
    }
    try (SpatialIndex reopened = SpatialIndex.open(copy, BUILD);
        Stream<Path> left = Files.list(copy)) {
      assertThat(reopened.current().mark()).isEqualTo(mark);
      new ChangingTable(reopened, rows).check(1);
      assertThat(left).hasSize(2);
    }
  }

  @Test
  void refusesChangesFromAnotherMark() throws IOException {
    start(DataSet.FEW);
    Changes changes = new Changes(uniform.layout());
    changes.add(uniform, 100, false);
    assertThat(index.apply(changes, new Mark(0, 1), new Mark(5, 5))).isFalse();
    assertThat(index.apply(changes, new Mark(1, 0), new Mark(5, 5))).isFalse();
    table.check(1);
    changes.clear();
    assertThat(index.apply(changes, new Mark(0, 0), new Mark(5, 5))).isTrue();
    assertThat(index.checkpoint()).isEqualTo(new Mark(5, 5));
    Files.delete(file("manifest"));
    index.checkpoint();
    assertThat(files()).as("an idle checkpoint writes nothing").containsExactly("pages");
  }

  @Test
  void keepsTheJournalsOrderForOneRowIdAtOneSpot() throws IOException {
    start(DataSet.EMPTY);
    for (int batch = 0; batch < 3; batch++) {
      for (int i = 0; i < 3; i++) {
        if (table.size() > 0) {
          table.delete(0);
        }
        table.insert(1, 1);
      }
      table.update();
      table.check(1);
    }
  }

  @Test
  void ignoresADeleteWhoseRowIdOrLocationDiffers() throws IOException {
    start(DataSet.FEW);
    Entries near = table.rows();
    near.rowIds()[0] = 12345;
    near.axis(0)[1] = Math.nextUp(near.axis(0)[1]);
    Changes changes = new Changes(near.layout());
    changes.add(near, 0, true);
    changes.add(near, 1, true);
    assertThat(index.apply(changes, Mark.START, new Mark(2, 0))).isTrue();
    table.check(1);
  }

  @Test
  void anUpdateThatFailsHalfwayChangesNothingAndLeaksNothing() throws IOException {
    start(DataSet.UNIFORM);
    byte[] whole = Files.readAllBytes(file("pages"));
    int[] checks = {0};
    assertThatThrownBy(
            () -> {
              Changes changes = new Changes(uniform.layout());
              for (int i = 0; i < 2000; i++) {
                changes.add(uniform, i, true);
              }
              IndexDirectory directory = new IndexDirectory(file(""), index.definition(), 9);
              Successor.of(directory, index.current(), changes, Mark.START, () -> ++checks[0] > 17);
            })
        .isInstanceOf(CancellationException.class);
    assertThat(file("pages")).hasBinaryContent(whole);
    table.insert(0, 0);
    table.update();
    assertThat(index.current().snapshot.fileBytes())
        .isLessThan(whole.length + index.current().snapshot.blockBytes() + 8000);
    table.check(2);
  }

  @Test
  void aFailedCheckpointKeepsTheOneBeforeAndCanBeRepeated() throws IOException {
    start(DataSet.UNIFORM);
    table.mix(uniform, 500, 500);
    table.update();
    Files.createDirectory(file("manifest.new"));
    assertThatThrownBy(index::checkpoint).isInstanceOf(IOException.class);
    Files.deleteIfExists(file("manifest.new"));
    table.mix(uniform, 500, 500);
    table.update();
    assertACrashLeaves(uniform, Mark.START);
    assertACrashLeaves(table.rows(), index.checkpoint());
  }

  @Test
  void aLargeChangeRetrainsAndTheOldFileStaysUntilTheCheckpoint() throws IOException {
    start(DataSet.UNIFORM);
    for (int round = 0; round < 2; round++) {
      table.mix(DataSet.ODD_VALUES.generate(2), 5000, 3000);
      table.apply();
    }
    table.check(2);
    assertThat(files()).containsExactlyInAnyOrder("manifest", "pages", "pages.2");
    assertACrashLeaves(uniform, Mark.START);
    assertACrashLeaves(table.rows(), index.checkpoint());
    assertThat(files()).containsExactlyInAnyOrder("manifest", "pages.2");
  }

  @Test
  void aLoadThatNobodyRelearnsRetrainsAFewTimesAndEndsAsGoodAsFresh() throws IOException {
    start(DataSet.EMPTY);
    assertThat(index.wantsRelearning()).isFalse();
    while (table.size() < 100_000) {
      table.mix(uniform, 1000, 0);
      table.apply();
    }
    assertThat(index.current().generation).isBetween(2L, 4L);
    for (int increment : new int[] {0, 6000}) {
      table.mix(uniform, increment, 0);
      table.update();
      upkeep();
      assertThat(index.wantsRelearning()).isFalse();
      assertThat(sizeBesideAFreshBuild()).isBetween(0.99, 1.01);
    }
    table.check(1);
  }

  @Test
  void replacingEveryRowTenTimesLeavesSmallFiles() throws IOException {
    start(DataSet.ODD_VALUES);
    for (int round = 0; round < 10; round++) {
      // From the end, since a delete moves the last row into the gap.
      for (int row = table.size() - 1; row >= 0; row--) {
        table.delete(row);
        table.mix(uniform, 1, 0);
        if (row % 300 == 0) {
          table.update();
        }
        if (row % 1300 == 1200) {
          upkeep();
        }
      }
      upkeep();
      assertThat(sizeBesideAFreshBuild()).isLessThan(1.4);
    }
    table.check(2);
  }

  @Test
  void emptiesOneSpotInBatches() throws IOException {
    start(DataSet.ONE_SPOT);
    index.verify();
    while (table.size() > 0) {
      table.mix(uniform, 0, 1000);
      table.update();
    }
    table.check(1);
    assertThat(index.current().snapshot.liveBytes())
        .isEqualTo(index.current().snapshot.blockBytes());
  }

  /** A short backlog, one that is replayed outside the lock, and a batch that retrains itself. */
  @ParameterizedTest
  @ValueSource(ints = {10, 2400, 6000})
  void relearningKeepsTheChangesThatArriveMeanwhile(int batch) throws IOException {
    start(DataSet.UNIFORM);
    AtomicBoolean first = new AtomicBoolean(true);
    Mark[] reached = new Mark[1];
    index.relearn(
        () -> {
          for (int round = first.getAndSet(false) ? 0 : 2; round < 2; round++) {
            table.mix(uniform, batch, batch / 2);
            try {
              table.apply();
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
            reached[0] = index.current().mark();
          }
          return false;
        });
    assertThat(index.durableMark()).isEqualTo(reached[0]);
    assertThat(files()).hasSize(2).doesNotContain("pages");
    table.check(2);
  }

  @Test
  void aCancelledRelearningLeavesNoFile() throws IOException {
    start(DataSet.UNIFORM);
    assertThatThrownBy(() -> index.relearn(() -> Files.exists(file("pages.1"))))
        .isInstanceOf(CancellationException.class);
    assertThat(files()).containsExactlyInAnyOrder("manifest", "pages");
    table.check(1);
  }

  @Test
  void aFileIsUnmappedWhenItsLastReaderGoes() throws IOException {
    start(DataSet.UNIFORM);
    IndexVersion pinned = index.acquire();
    index.relearn(() -> false);
    table.check(1);
    assertThat(mappedFiles()).contains(file("pages") + " (deleted)");
    pinned.release();
    assertThat(mappedFiles()).doesNotContain(file("pages") + " (deleted)").contains("pages.1");
    index.close();
    assertThat(mappedFiles()).doesNotContain(home.toString());
    assertThatThrownBy(index::acquire).hasMessageContaining("closed");
  }

  private static String mappedFiles() throws IOException {
    return Files.readString(Path.of("/proc/self/maps"));
  }

  @Test
  void readersWritersAndUpkeepRunAtOnce() throws IOException {
    start(DataSet.UNIFORM);
    AtomicBoolean done = new AtomicBoolean();
    Search search = new Search(uniform.layout());
    Entries found = new Entries(uniform.layout(), 0);
    Step read =
        () -> {
          IndexVersion version = index.acquire();
          found.clear();
          search.window(version, new Window(2), true);
          search.fill(found, 2 * uniform.size());
          version.release();
          assertThat(found.size()).isEqualTo(uniform.size());
        };
    ExecutorService threads = Executors.newCachedThreadPool();
    List<CompletableFuture<Void>> others =
        Stream.<Step>of(read, index::checkpoint, index::verify, () -> index.relearn(() -> false))
            .map(step -> CompletableFuture.runAsync(() -> step.repeatUntil(done), threads))
            .toList();
    try {
      while (index.current().generation < 6 && others.stream().noneMatch(o -> o.isDone())) {
        table.mix(uniform, 20, 20);
        table.apply();
      }
    } finally {
      done.set(true);
      threads.shutdown();
    }
    others.forEach(CompletableFuture::join);
    table.check(2);
  }

  private interface Step {
    void run() throws IOException;

    default void repeatUntil(AtomicBoolean done) {
      try {
        while (!done.get()) {
          run();
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  @Test
  void verifyFindsAnOutdatedManifestAndACutOrMissingPageFile() throws IOException {
    start(DataSet.FEW);
    byte[] outdated = Files.readAllBytes(file("manifest"));
    table.insert(1, 2);
    table.update();
    index.checkpoint();
    byte[] manifest = Files.readAllBytes(file("manifest"));
    Files.write(file("manifest"), outdated);
    assertThatThrownBy(index::verify).hasMessageContaining("not that of the last checkpoint");
    Files.write(file("manifest"), manifest);
    Files.write(file("pages"), Arrays.copyOf(Files.readAllBytes(file("pages")), 60));
    assertThatThrownBy(index::verify).hasMessageContaining("it has 60 of");
    Files.delete(file("pages"));
    assertThatThrownBy(index::verify).hasMessageContaining("is missing");
  }

  @Test
  void verifyFindsAnEntryThatNoQueryWould() throws IOException {
    start(DataSet.FEW);
    IndexVersion base = index.current();
    Entries far = new Entries(uniform.layout(), 0);
    DataSet.add(far, new double[] {1e9, 0}, 99);
    try (PageEditor pages = new PageEditor(base.snapshot, () -> false)) {
      Contents contents = base.contents.update(new Delta(new Entries(far.layout(), 0), far), pages);
      IndexVersion next = new IndexVersion(contents, pages.commit(), 0, Mark.START);
      new Verifier(next, () -> {}).verify(true);
      contents.bounds[2] = 1e8;
      assertThatThrownBy(() -> new Verifier(next, () -> {}).verify(true))
          .isInstanceOf(IndexFileException.class)
          .hasMessageContaining("outside the bounds");
      next.release();
    }
  }

  @Test
  void aLargeIndexUnderWritesWaitsForMoreDriftThanAQuietOne() throws IOException {
    start(DataSet.EMPTY);
    Drift slight = new Drift(10_100_000, 10_000_000, 100_000);
    assertThat(slight.wantsRelearning(400_000_000, 230_000_000, false)).isFalse();
    assertThat(slight.wantsRelearning(400_000_000, 230_000_000, true)).isTrue();
    assertThat(slight.wantsRelearning(240_000_000, 230_000_000, true)).isFalse();
    assertThat(slight.after(3_000_000, -3_000_000).wantsRelearning(1, 1, false)).isTrue();
    assertThat(slight.after(5_000_000, 0).wantsRelearning(1, 1, false)).isTrue();
  }
}
