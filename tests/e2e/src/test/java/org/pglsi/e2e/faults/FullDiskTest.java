package org.pglsi.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Program;
import org.postgresql.util.ServerErrorMessage;

/** The index directory takes no more: a full tmpfs where mounting is allowed, else a size limit. */
class FullDiskTest extends FaultTest {
  /** Above the size of a connection's shared memory, which the limit also applies to. */
  private static final int FILE_SIZE_LIMIT = 600_000;

  private static final int TOO_MANY_ROWS = 90_000;

  @Test
  void writesGoOnAndTheIndexRecovers() throws IOException {
    SANDBOX.stopSidecar();
    boolean mounted = mountSmallDisk(indexes());
    try {
      SANDBOX.start();
      if (mounted) {
        Path ballast = indexes().resolve("ballast");
        runOutOfSpace("53100", () -> fill(ballast), () -> remove(ballast));
      } else {
        runOutOfSpace("58030", () -> limitFiles(FILE_SIZE_LIMIT), () -> limitFiles("unlimited"));
      }
    } finally {
      if (mounted) {
        Program.of("umount", "--lazy", indexes()).run().succeeds();
        SANDBOX.killSidecar();
      }
    }
  }

  private static void limitFiles(Object bytes) {
    runAsServerAccount(
        Program.of("prlimit", "--pid", SANDBOX.sidecarPid(), "--fsize=" + bytes + ":"));
  }

  private void runOutOfSpace(String state, Runnable takeSpace, Runnable giveSpace)
      throws IOException {
    IndexedTable growing = IndexedTable.create(db, "growing");
    IndexedTable idle = IndexedTable.create(db, "idle");
    IndexedTable vacuumed = IndexedTable.create(db, "vacuumed");
    String kept = growing.build();

    takeSpace.run();
    growing.insert(TOO_MANY_ROWS);
    assertRefused("SELECT lsi_catch_up('growing_index', true)", state);
    assertRefused("REINDEX INDEX growing_index", state);
    assertThat(unfinishedBuilds()).isEmpty();
    assertRefused(growing.count(), state);
    vacuumed.insert(TOO_MANY_ROWS);
    vacuumed.write();
    vacuumed.vacuumDeadRows();
    vacuumed.insert(100);
    vacuumed.assertNeedsRebuild("was vacuumed");
    idle.assertRight();

    giveSpace.run();
    growing.assertRight();
    assertThat(growing.build()).isEqualTo(kept);
    patiently()
        .untilAsserted(
            () ->
                assertThat(db.rows("SELECT state, journal_entries FROM lsi_indexes"))
                    .containsExactly("ready|0", "ready|0", "ready|0"));
    vacuumed.assertRight();
    db.execute("SELECT lsi_verify(index_oid) FROM lsi_catalog");
  }

  private void assertRefused(String statement, String state) {
    ServerErrorMessage error = db.error(statement);
    assertThat(error.getSQLState()).as(error.toString()).isEqualTo(state);
    assertThat(error.getHint()).contains("index directory");
  }
}
