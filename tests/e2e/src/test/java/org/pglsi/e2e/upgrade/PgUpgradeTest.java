package org.pglsi.e2e.upgrade;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.e2e.harness.Server;

/** The steps of docs/install.md, on every kind over point, geometry and geography. */
@Tag(Server.TWO_SERVERS)
class PgUpgradeTest {
  private static final String WRITE_AND_CHECK =
      "CALL write(); VACUUM (INDEX_CLEANUP on, ANALYZE) lisa, rsmi, sprig, ifx, fhsie; CALL write(); CALL check_all()";

  private final Server older = Server.of(System.getenv("LSI_OLD_PG_CONFIG"));
  private final Server newer = Server.TESTED;

  @Test
  void indexesAreReadyWithTheirOldFilesAndRebuiltWithout() throws IOException {
    assertThat(older.major()).isLessThan(newer.major());
    Path directory = Files.createTempDirectory("lsi-e2e").toRealPath();
    try (Sandbox sandbox = Sandbox.create(Program.lsi().in(older.environment()), directory);
        Database db = sandbox.defaultDatabase()) {
      db.psql("-f", Program.HOME.resolve("tests/upgrade/fill.sql")).succeeds();
      db.execute(WRITE_AND_CHECK.split("; "));
      Path oldPrograms = Path.of(db.value("SELECT setting FROM pg_config WHERE name = 'BINDIR'"));
      // These rows cross in the journals alone.
      sandbox.stopSidecar();
      db.execute("CALL write()");
      assertThat(db.value("SELECT min(journal_entries) > 0 FROM lsi_indexes")).isEqualTo("t");
      // 15.20 keeps an option on each column that a server of an earlier date, such as 18.6,
      // refuses.
      db.execute(
          "UPDATE pg_attribute SET attoptions = NULL WHERE attoptions::text LIKE '{pg_attver=%'");
      db.close();
      sandbox.stop();

      upgrade(sandbox, oldPrograms);
      assertThat(sandbox.command("start").run().fails())
          .contains("belongs to PostgreSQL " + newer.major());
      sandbox.command("start").in(newer.environment()).run().succeeds();
      sandbox.command("start").in(Map.of("PG_CONFIG", "")).run().succeeds();
      assertThat(db.value("SHOW server_version")).startsWith(newer.major() + ".");
      db.execute("CALL check_all()", "SELECT postgis_extensions_upgrade()");
      db.lsi("install").succeeds();
      db.execute(WRITE_AND_CHECK.split("; "));

      sandbox.stopSidecar();
      Program.of("rm", "-r", directory.resolve("indexes")).run().succeeds();
      sandbox.command("start").in(newer.environment()).run().succeeds();
      String rebuilt = "SELECT count(*) FROM lsi_meta.upkeep_log WHERE action = 'rebuild'";
      patiently().until(() -> db.value(rebuilt), "15"::equals);
      // check_all takes any rebuild that it finds for a fault.
      db.execute(
          "DELETE FROM lsi_meta.upkeep_log WHERE action = 'rebuild'",
          "TRUNCATE first_builds",
          "INSERT INTO first_builds TABLE builds");
      db.execute(WRITE_AND_CHECK.split("; "));
    }
  }

  /** Leaves the new cluster in the old one's place, beside the same index directory. */
  private void upgrade(Sandbox sandbox, Path oldPrograms) throws IOException {
    Path directory = sandbox.directory();
    Path newPrograms = installPrivately(directory.resolve("new-server"));
    String script =
        """
        "$2/initdb" -D new -U postgres -A trust -E UTF8 --locale=C.UTF-8 --no-data-checksums --no-sync
        "$2/pg_upgrade" -b "$1" -B "$2" -d pgdata -D new -U postgres --no-sync ||
          { find new/pg_upgrade_output.d -name '*.log' -o -name '*.txt' | xargs grep -i -A3 error; exit 1; }
        cp pgdata/pg_hba.conf pgdata/sandbox.conf new
        echo "include 'sandbox.conf'" >>new/postgresql.conf
        mv pgdata old
        mv new pgdata
        """;
    Program.of("env", "-C", directory, "sh", "-ec", script, "sh", oldPrograms, newPrograms)
        .under("setpriv", "--reuid=" + Files.getAttribute(directory, "unix:uid"))
        .in(Map.of("PGPASSWORD", sandbox.environment().get("PGPASSWORD")))
        .run()
        .succeeds();
  }

  /**
   * A twin of the newer server with the extension's files, since pg_upgrade looks for the library
   * in $libdir whatever dynamic_library_path says. Returns the directory of its programs.
   */
  private Path installPrivately(Path root) throws IOException {
    for (String option : List.of("--bindir", "--sharedir", "--pkglibdir")) {
      Path twin = Files.createDirectories(Path.of(root + newer.config(option)));
      Program.of("cp", "-RsT", newer.config(option), twin).run().succeeds();
    }
    // These find their directories from their real place.
    Path programs = Path.of(root.toString() + newer.programs());
    for (String name : List.of("postgres", "pg_ctl")) {
      Program.of("cp", "--remove-destination", newer.programs().resolve(name), programs)
          .run()
          .succeeds();
    }
    // But conda's do not. They hold each path with room to spare, in which another fits.
    Path postgres = programs.resolve("postgres");
    String present = "\0" + newer.config("--pkglibdir") + "\0".repeat(root.toString().length() + 1);
    String wanted = "\0" + root + newer.config("--pkglibdir") + "\0";
    Files.writeString(
        postgres, Files.readString(postgres, ISO_8859_1).replace(present, wanted), ISO_8859_1);
    Program.lsi("server-files", "add", "--root", root).in(newer.environment()).run().succeeds();
    Program.of("chmod", "-R", "a+rX", root).run().succeeds();
    return programs;
  }
}
