package org.pglsi.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Standby;

/** Faults on PostgreSQL's side: damaged index pages, a crash, an old backup and a failover. */
class ServerFaultsTest extends FaultTest {
  private static final int BLOCK = 8192;
  private static final int PAGE_HEADER = 24;
  private static final int PD_UPPER_HIGH_BYTE = 15;

  private final Path pgdata = SANDBOX.directory().resolve("pgdata");

  private interface Damage {
    void to(Path relation) throws IOException;
  }

  private static long lastBlock(Path relation) throws IOException {
    return Files.size(relation) - BLOCK;
  }

  @Test
  void damagedMetapagesAndJournalsHeal() throws IOException {
    Map<String, Damage> damages =
        Map.of(
            "meta_magic", file -> flip(file, PAGE_HEADER),
            "meta_build", file -> flip(file, PAGE_HEADER + 10),
            "meta_header", file -> flip(file, PD_UPPER_HIGH_BYTE),
            "meta_zeroed", file -> overwrite(file, 0, new byte[BLOCK]),
            "journal_record", file -> flip(file, 2 * BLOCK + 1000),
            "journal_header", file -> flip(file, lastBlock(file) + PD_UPPER_HIGH_BYTE),
            "journal_zeroed", file -> overwrite(file, lastBlock(file), new byte[BLOCK]),
            "journal_cut", file -> cut(file, 2 * BLOCK),
            "all_cut", file -> cut(file, 0));
    Map<IndexedTable, String> builds = new LinkedHashMap<>();
    Map<String, Path> files = new LinkedHashMap<>();
    for (String name : damages.keySet().stream().sorted().toList()) {
      IndexedTable table = IndexedTable.create(db, name);
      builds.put(table, table.build());
      files.put(name, pgdata.resolve(db.value("SELECT pg_relation_filepath(?)", table.index())));
    }
    IndexedTable unlogged = new IndexedTable(db, "u", "lisa").createAs("UNLOGGED TABLE", "");
    String kept = unlogged.build();
    unlogged.write();

    SANDBOX.stopSidecar();
    builds.keySet().forEach(table -> table.insert(700));
    unlogged.write();
    db.close();
    SANDBOX.stopServer();
    for (Map.Entry<String, Path> file : files.entrySet()) {
      damages.get(file.getKey()).to(file.getValue());
    }
    SANDBOX.start();

    assertThat(db.rows("SELECT DISTINCT table_name FROM lsi_indexes")).hasSize(builds.size() + 1);
    for (IndexedTable table : builds.keySet()) {
      // Without a metapage, PostgreSQL's own error on a short file lasts until the rebuild.
      if (!table.name().equals("all_cut")) {
        table.write();
        table.assertRightOrRefused("55000");
      }
    }
    builds.forEach(IndexedTable::awaitRebuildOf);
    unlogged.assertRight();
    assertThat(unlogged.build()).isEqualTo(kept);
  }

  /** Starting from a base backup is a crash recovery, which also empties unlogged tables. */
  @Test
  void anOldCopyOfTheDataDirectoryIsNotAnsweredFromNewerFiles() throws IOException {
    IndexedTable untouched = IndexedTable.create(db, "untouched");
    IndexedTable behind = IndexedTable.create(db, "behind");
    IndexedTable level = IndexedTable.create(db, "level");
    IndexedTable past = IndexedTable.create(db, "past");
    IndexedTable farPast = IndexedTable.create(db, "far_past");
    IndexedTable unlogged = new IndexedTable(db, "u", "lisa").createAs("UNLOGGED TABLE", "");
    Map<IndexedTable, String> builds = new LinkedHashMap<>();
    List.of(behind, level, past, farPast, unlogged).forEach(t -> builds.put(t, t.build()));
    String kept = untouched.build();

    Path old = SANDBOX.directory().resolve("old-pgdata");
    backUp(old);
    for (IndexedTable table : builds.keySet()) {
      table.insert(100);
      table.checkpoint();
    }
    db.close();
    String postgres = runningProgram();
    SANDBOX.stopSidecar();
    SANDBOX.stopServer();
    putBack(old, pgdata);

    // The server comes up alone, so that the writes pass the files' position unobserved.
    startServerAlone(postgres);
    level.insert(100);
    past.insert(150);
    farPast.insert(3000);
    assertThat(db.value("SELECT count(*) FROM u")).isEqualTo("0");
    unlogged.insert(100);
    startSidecarAndLookFirst(
        () -> {
          List.of(behind, level, past).forEach(t -> t.assertNeedsRebuild("another history"));
          assertThat(db.error(farPast.count()).getDetail()).contains("another history");
          farPast.assertNeedsRebuild("another history");
          unlogged.assertNeedsRebuild("emptied by a crash");
          untouched.assertRight();
        });
    builds.forEach(IndexedTable::awaitRebuildOf);
    assertThat(untouched.build()).isEqualTo(kept);
  }

  /**
   * Some sandboxes run a copy of the installation's postgres, and only that finds the extension.
   */
  private static String runningProgram() throws IOException {
    return Files.readString(Path.of("/proc/" + SANDBOX.serverPid() + "/cmdline")).split("\0", 2)[0];
  }

  private void startServerAlone(String postgres) {
    Path log = SANDBOX.directory().resolve("postgres.log");
    runAsServerAccount(
        Program.postgres("pg_ctl", "start", "-p", postgres, "-D", pgdata, "-l", log));
  }

  private void backUp(Path target) {
    Program.postgres("pg_basebackup", "-D", target, "--checkpoint=fast", "--no-sync")
        .with("--no-manifest")
        .in(db.environment())
        .run()
        .succeeds();
    Program.of("chown", "-R", "--reference=" + pgdata, target).run().succeeds();
  }

  @Test
  void aStandbyAnswersWithoutTheIndexAndRebuildsItWhenPromoted() {
    try (Database primary = SANDBOX.defaultDatabase()) {
      IndexedTable early = IndexedTable.create(primary, "early");
      early.write();
      try (Standby standby = startStandby();
          Database replica = standby.session(primary)) {
        IndexedTable late = IndexedTable.create(primary, "late");
        for (IndexedTable table : List.of(early, late)) {
          table.insert(2000);
          table.write();
          primary.execute("VACUUM " + table.name());
          table.write();
        }
        standby.awaitReplay();
        for (IndexedTable table : List.of(early, late)) {
          table.in(replica).assertNeedsRebuild("a standby does not use");
          assertThat(replica.rows(table.plainWindow()))
              .containsExactlyInAnyOrderElementsOf(primary.rows(table.plainWindow()));
        }

        standby.promote();
        for (IndexedTable table : List.of(early, late)) {
          table.in(replica).write();
          table.in(replica).assertRightOrRefused("55000");
          table.in(replica).awaitRebuildOf(table.build());
          table.assertRight();
        }
      } finally {
        primary.execute(
            "DROP TABLE IF EXISTS early, late",
            "ALTER SYSTEM RESET wal_consistency_checking",
            "SELECT pg_reload_conf()");
      }
    }
  }

  /** It compares each replayed page with the primary's. */
  private static Standby startStandby() {
    administer("ALTER SYSTEM SET wal_consistency_checking = 'generic'");
    administer("SELECT pg_reload_conf()");
    return Standby.of(SANDBOX);
  }
}
