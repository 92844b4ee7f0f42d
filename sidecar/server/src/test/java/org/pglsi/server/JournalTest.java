package org.pglsi.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.server.Client.Mark;

/** The verbs that carry the journal, and what survives a restart. */
class JournalTest extends SidecarFixture {
  private static final List<Row> BUILT = ROWS.subList(0, 5000);
  private static final List<Row> FIRST = ROWS.subList(5000, 5100);
  private static final List<Row> SECOND = ROWS.subList(5100, 5200);
  private static final Mark AFTER_FIRST = Mark.BUILT.after(FIRST);
  private static final Mark AFTER_SECOND = AFTER_FIRST.after(SECOND);

  @ParameterizedTest
  @ValueSource(strings = {"lisa", "rsmi", "sprig", "ifx", "fhsie"})
  void stagedRecordsBecomeOneVersionInTheirOrder(String kind) throws IOException {
    UUID build = client.build(kind, BUILT);
    Row moved = new Row(FIRST.get(0).id(), BUILT.get(1).coordinates(), List.of(1L, 2L));
    List<Row> rest = List.of(BUILT.get(0).deletion(), FIRST.get(0).deletion(), moved);
    Mark end = AFTER_FIRST.after(rest);
    try (Client other = connect()) {
      assertThat(client.apply(build, Mark.BUILT, FIRST, true)).isEqualTo(AFTER_FIRST);
      assertThat(other.select(new Query(build))).isEqualTo(BUILT);
      assertThat(client.apply(build, AFTER_FIRST, rest, false)).isEqualTo(end);
      List<Row> expected = new ArrayList<>(ROWS.subList(1, 5100));
      expected.set(4999, moved);
      assertThat(other.select(new Query(build))).isEqualTo(expected);
    }
    assertThat(client.mark(build)).isEqualTo(end);
    ByteBuffer size = client.call(Client.GET_REL_SIZE, new Query(build).body());
    assertThat(Mark.read(size.position(size.position() + 16))).isEqualTo(end);
    ByteBuffer description = client.describe(build);
    int markAt = description.position() + 40 + kind.length();
    assertThat(Mark.read(description.position(markAt))).isEqualTo(end);
    client.call(Client.VERIFY, new Body().uuid(build));
  }

  @Test
  void anotherPositionDropsWhatIsStagedAndTellsTheMark() throws IOException {
    UUID build = client.build("lisa", BUILT);
    assertThat(client.apply(build, AFTER_FIRST, SECOND, false)).isEqualTo(Mark.BUILT);
    client.apply(build, Mark.BUILT, FIRST, true);
    assertThat(client.apply(build, AFTER_SECOND, FIRST, true)).isEqualTo(Mark.BUILT);
    assertThat(client.apply(build, AFTER_FIRST, SECOND, false)).isEqualTo(Mark.BUILT);
    assertThat(client.select(new Query(build))).isEqualTo(BUILT);
  }

  @Test
  void stagedRecordsNeverReachAnotherIndex() throws IOException {
    UUID one = client.build("lisa", BUILT);
    UUID other = client.build("lisa", BUILT);
    client.apply(one, Mark.BUILT, FIRST, true);
    assertThat(client.apply(other, AFTER_FIRST, SECOND, false)).isEqualTo(Mark.BUILT);
    assertThat(client.select(new Query(other))).isEqualTo(BUILT);
  }

  @Test
  void anEmptyBatchAppliesWhatIsStaged() throws IOException {
    UUID build = client.build("lisa", BUILT);
    assertThat(client.apply(build, Mark.BUILT, List.of(), false)).isEqualTo(Mark.BUILT);
    client.apply(build, Mark.BUILT, FIRST, true);
    assertThat(client.apply(build, AFTER_FIRST, List.of(), false)).isEqualTo(AFTER_FIRST);
    assertThat(client.select(new Query(build))).isEqualTo(ROWS.subList(0, 5100));
  }

  @Test
  void theSlowerOfTwoClientsLearnsTheMark() throws IOException {
    UUID build = client.build("lisa", BUILT);
    client.apply(build, Mark.BUILT, FIRST, true);
    try (Client faster = connect()) {
      faster.apply(build, Mark.BUILT, FIRST, false);
    }
    assertThat(client.apply(build, AFTER_FIRST, SECOND, false)).isEqualTo(AFTER_FIRST);
    assertThat(client.apply(build, AFTER_FIRST, SECOND, false)).isEqualTo(AFTER_SECOND);
    assertThat(client.select(new Query(build))).isEqualTo(ROWS.subList(0, 5200));
  }

  @Test
  void racingClientsApplyEachRecordOnce() throws Exception {
    UUID build = client.build("lisa", BUILT);
    Callable<Mark> sender =
        () -> {
          try (Client own = connect()) {
            return sendAll(own, build, ROWS.subList(5000, 10_000), 3);
          }
        };
    ExecutorService threads = Executors.newFixedThreadPool(3);
    try {
      for (Future<Mark> end : threads.invokeAll(Collections.nCopies(3, sender))) {
        assertThat(end.get()).isEqualTo(Mark.BUILT.after(ROWS.subList(5000, 10_000)));
      }
    } finally {
      threads.shutdown();
    }
    assertThat(client.select(new Query(build))).isEqualTo(ROWS);
  }

  @Test
  void aFullBudgetAppliesEarlyAndIsGivenBack() throws IOException {
    restart(new Limits(8, Duration.ofSeconds(60), 900_000));
    UUID build = client.build("lisa", List.of());
    Mark mark = Mark.BUILT;
    for (int from = 0; from < ROWS.size(); from += 1000) {
      mark = client.apply(build, mark, ROWS.subList(from, from + 1000), true);
    }
    assertThat(client.mark(build).position()).isBetween(1000L, 9000L);
    assertThat(client.select(new Query(client.build("lisa", ROWS)))).isEqualTo(ROWS);
  }

  @Test
  void aWrongStampAsksForARebuildAndHarmsNoOtherClient() throws IOException {
    UUID build = client.build("lisa", BUILT);
    client.apply(build, Mark.BUILT, FIRST, false);
    Mark foreign = new Mark(AFTER_FIRST.position(), 7);
    Client.Failure failure = fails("55000", () -> client.apply(build, foreign, SECOND, false));
    assertThat(failure).hasMessageContaining("another history");
    assertThat(failure.fault).isOne();
    assertThat(client.apply(build, AFTER_FIRST, SECOND, false)).isEqualTo(AFTER_SECOND);
  }

  @Test
  void aCursorKeepsItsVersionWhileEveryRowIsReplaced() throws IOException {
    UUID build = client.build("lisa", BUILT);
    Client.Result first = client.execute(1, new Query(build), Client.ALL_COLUMNS, 10, 10);
    Mark mark = Mark.BUILT;
    for (int from = 0; from < 5000; from += 500) {
      List<Row> records = new ArrayList<>(ROWS.subList(5000 + from, 5500 + from));
      BUILT.subList(from, from + 500).forEach(row -> records.add(row.deletion()));
      mark = client.apply(build, mark, records, false);
      assertThat(client.checkpoint(build)).isEqualTo(mark);
    }
    assertThat(client.fetch(1, 0, 0).mark()).isEqualTo(Mark.BUILT);
    assertThat(client.drain(1, first, 1000, 0)).hasSize(4990).isSubsetOf(BUILT);
    assertThat(client.select(new Query(build))).isEqualTo(ROWS.subList(5000, 10_000));
  }

  @Test
  void aCrashFallsBackToTheCheckpointAndACleanStopLosesNothing() throws IOException {
    UUID build = client.build("rsmi", BUILT);
    client.apply(build, Mark.BUILT, FIRST, false);
    assertThat(client.checkpoint(build)).isEqualTo(AFTER_FIRST);
    client.apply(build, AFTER_FIRST, SECOND, false);
    Path crashed = home.resolve("crashed");
    try (Stream<Path> files = Files.walk(settings.indexDirectory())) {
      for (Path file : files.toList()) {
        Files.copy(file, crashed.resolve(settings.indexDirectory().relativize(file)));
      }
    }
    restart(Limits.standard());
    assertThat(client.mark(build)).isEqualTo(AFTER_SECOND);
    assertThat(client.select(new Query(build))).isEqualTo(ROWS.subList(0, 5200));

    settings = new SidecarSettings(settings.socket(), crashed);
    restart(Limits.standard());
    assertThat(client.mark(build)).isEqualTo(AFTER_FIRST);
    assertThat(client.select(new Query(build))).isEqualTo(ROWS.subList(0, 5100));
  }

  @Test
  void verifyFindsAFlippedBitAndTakesTheIndexOutOfUse() throws IOException {
    UUID build = client.build("lisa", BUILT);
    Path pages = pagesOf(build);
    byte[] bytes = Files.readAllBytes(pages);
    bytes[bytes.length / 2] ^= 1;
    Files.write(pages, bytes);
    assertThat(fails("XX002", () -> client.call(Client.VERIFY, new Body().uuid(build))).fault)
        .isOne();
    assertThat(fails("XX002", () -> client.apply(build, Mark.BUILT, FIRST, true)).fault).isOne();
  }

  @Test
  void aCheckpointIntoADeletedDirectoryAsksForARebuild() throws IOException {
    UUID build = client.build("lisa", BUILT);
    client.apply(build, Mark.BUILT, FIRST, false);
    Files.move(settings.indexDirectory().resolve(build.toString()), home.resolve("elsewhere"));
    assertThat(fails("55000", () -> client.checkpoint(build)).fault).isOne();
  }

  @Test
  void theIdIsThatOfOneRun() throws IOException {
    ByteBuffer id = client.call(Client.IDENTIFY, new Body());
    assertThat(id.remaining()).isEqualTo(16);
    assertThat(id.get(id.position() + 6) >> 4).as("the version of a random UUID").isEqualTo(4);
    try (Client other = connect()) {
      assertThat(other.call(Client.IDENTIFY, new Body())).isEqualTo(id);
    }
    restart(Limits.standard());
    assertThat(client.call(Client.IDENTIFY, new Body())).isNotEqualTo(id);
  }

  private Path pagesOf(UUID build) {
    return settings.indexDirectory().resolve(build + "/pages");
  }

  /** Sends a journal as a backend does: from wherever the last reply says. */
  private static Mark sendAll(Client sender, UUID build, List<Row> journal, int staging)
      throws IOException {
    Mark mark = Mark.BUILT;
    for (int sent = 1; mark.position() < journal.size(); sent++) {
      int from = (int) mark.position();
      int to = Math.min(journal.size(), from + 37);
      boolean more = to < journal.size() && sent % staging != 0;
      mark = sender.apply(build, mark, journal.subList(from, to), more);
    }
    return mark;
  }
}
