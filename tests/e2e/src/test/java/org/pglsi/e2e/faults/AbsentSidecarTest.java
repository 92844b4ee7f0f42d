package org.pglsi.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.IndexedTable;
import org.postgresql.util.ServerErrorMessage;

/** A real sidecar that is stopped, frozen or killed. */
class AbsentSidecarTest extends FaultTest {
  @Test
  void writesGoOnWhileItIsStopped() {
    IndexedTable written = IndexedTable.create(db, "written");
    IndexedTable vacuumed = IndexedTable.create(db, "vacuumed");
    IndexedTable flooded = IndexedTable.create(db, "flooded");
    IndexedTable truncated = IndexedTable.create(db, "truncated");
    String kept = written.build();

    SANDBOX.stopSidecar();
    written.insert(2000);
    written.write();
    vacuumed.write();
    vacuumed.vacuumDeadRows();
    db.execute("TRUNCATE truncated");
    vacuumed.insert(200);
    truncated.insert(200);
    IndexedTable created = IndexedTable.create(db, "created");
    db.execute("SET lsi.journal_limit = '64kB'");
    flooded.insert(20_000);
    assertThat(Long.parseLong(db.value("SELECT pg_relation_size('flooded_index')")))
        .isLessThan(100_000);
    assertThat(SANDBOX.serverLog()).contains("journal of index \"flooded_index\" is full");
    written.assertPlannerAvoidsIndex();

    List<IndexedTable> stale = List.of(vacuumed, flooded, truncated, created);
    List<String> builds = stale.stream().map(IndexedTable::build).toList();
    startSidecarAndLookFirst(
        () -> {
          written.assertRight();
          vacuumed.assertNeedsRebuild("was vacuumed");
          flooded.assertNeedsRebuild("lsi.journal_limit");
          truncated.assertNeedsRebuild("was away");
          created.assertNeedsRebuild("was away");
        });
    for (int i = 0; i < stale.size(); i++) {
      stale.get(i).awaitRebuildOf(builds.get(i));
    }
    assertThat(written.build()).isEqualTo(kept);
  }

  @Test
  void nothingWaitsForEverWhileItIsFrozen() {
    IndexedTable read = IndexedTable.create(db, "read");
    IndexedTable vacuumed = IndexedTable.create(db, "vacuumed");
    String kept = read.build();
    String lost = vacuumed.build();

    SANDBOX.pauseSidecar();
    try {
      read.write();
      vacuumed.write();
      // The first wait is for a reply. The timeout drops the connection, and handshakes follow.
      db.execute("SET statement_timeout = 300");
      assertThat(db.error(read.count()).getSQLState()).isEqualTo("57014");
      db.execute("RESET statement_timeout", "SET lsi.timeout = 50");
      for (int wait = 0; wait < 2; wait++) {
        assertThat(db.error(read.count()).getDetail()).contains("lsi.timeout");
      }
      assertThat(read.status("state")).isEqualTo("unreachable");
      read.assertPlannerAvoidsIndex();
      vacuumed.vacuumDeadRows();
      db.execute("RESET lsi.timeout");
      vacuumed.insert(200);
    } finally {
      SANDBOX.resumeSidecar();
    }
    read.assertRight();
    vacuumed.awaitRebuildOf(lost);
    assertThat(read.build()).isEqualTo(kept);
  }

  @Test
  void aBuildThatIsCancelledOrKilledLeavesNoFiles() {
    IndexedTable read = IndexedTable.create(db, "read");
    IndexedTable large = new IndexedTable(db, "large", "rsmi");
    db.execute("CREATE TABLE large (id serial PRIMARY KEY, at point)");
    large.insert(200_000);

    try (Database builder = db.newSession()) {
      String backend = builder.value("SELECT pg_backend_pid()");
      CompletableFuture<ServerErrorMessage> cancelled =
          CompletableFuture.supplyAsync(() -> builder.error(large.indexDefinition("")));
      Path files = freezeInTraining();
      try {
        db.execute("SELECT pg_cancel_backend(" + backend + ")");
        assertThat(cancelled.join().getSQLState()).isEqualTo("57014");
      } finally {
        SANDBOX.resumeSidecar();
      }
      awaitNoTraceOf(files);

      db.execute("BEGIN", "SET LOCAL enable_seqscan = off");
      db.execute("DECLARE half CURSOR FOR SELECT id FROM read ORDER BY at <-> point '(0,0)'");
      assertThat(db.rows("FETCH 5 FROM half")).hasSize(5);
      CompletableFuture<Void> killed =
          CompletableFuture.runAsync(() -> builder.execute(large.indexDefinition("")));
      files = freezeInTraining();
      SANDBOX.killSidecar();
      assertThat(db.error("FETCH ALL FROM half").getSQLState()).isEqualTo("HV00N");
      db.execute("ROLLBACK");
      killed.join();
      assertThat(large.status("state")).isEqualTo("needs_rebuild");
      String lost = large.build();
      db.execute("DELETE FROM large WHERE id > 1000", "VACUUM large");

      SANDBOX.start();
      awaitNoTraceOf(files);
      read.assertRight();
      large.awaitRebuildOf(lost);
    }
  }

  private static Path freezeInTraining() {
    Path files = patiently().until(FaultTest::unfinishedBuilds, found -> !found.isEmpty()).get(0);
    SANDBOX.pauseSidecar();
    return files;
  }

  private static void awaitNoTraceOf(Path unfinished) {
    String build = unfinished.getFileName().toString().replace(".building", "");
    patiently()
        .until(
            () -> {
              try (Stream<Path> files = Files.list(indexes())) {
                return files.noneMatch(file -> file.toString().contains(build));
              }
            });
  }
}
