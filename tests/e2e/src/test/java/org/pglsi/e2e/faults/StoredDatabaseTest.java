package org.pglsi.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;

/** What a release left in a database and beside it still opens. See tests/formats/README.md. */
class StoredDatabaseTest extends FaultTest {
  private static final Path FORMATS = Program.HOME.resolve("tests/formats");
  private static final Path SAMPLE = FORMATS.resolve("database/release-0.1.0");
  private static final int PAGE_BYTES = 8192;
  private static final int FORMAT_AT = 40;

  /** An LSN and a checksum, which belong to the server that wrote the page. */
  private static final int SERVERS_BYTES = 10;

  private static final String ROWS = "SELECT id, at[0], at[1] FROM stored WHERE at IS NOT NULL";

  /** The sample's row ids follow from these statements, so they must never change. */
  private static void createTable(Database db) {
    String insert =
        "INSERT INTO stored SELECT i, CASE WHEN i %% 90 > 0 THEN point(i %% 17, i / 7.0) END"
            + " FROM generate_series(%d, %d) i";
    db.execute(
        "CREATE TABLE stored (id int PRIMARY KEY, at point)",
        insert.formatted(1, 200),
        "CREATE INDEX stored_lisa ON stored USING lisa (at) INCLUDE (id)",
        "BEGIN",
        insert.formatted(201, 220),
        "ROLLBACK",
        "VACUUM (INDEX_CLEANUP on, TRUNCATE off) stored",
        "SELECT lsi_catch_up('stored_lisa', true)");
    SANDBOX.stopSidecar();
    // These exist in the journal alone, on two pages of it.
    db.execute(insert.formatted(301, 520));
  }

  /** Runs with the sample in the place of its index, and with server and sidecar stopped. */
  private interface Trial {
    void run(Database home, Path build) throws IOException;
  }

  /** The metapage names its database, and only the default one has the same OID everywhere. */
  private void withSample(Trial trial) throws IOException {
    db.close();
    try (Database home = SANDBOX.defaultDatabase()) {
      createTable(home);
      Path relation =
          SANDBOX
              .directory()
              .resolve("pgdata/" + home.value("SELECT pg_relation_filepath('stored_lisa')"));
      String ownBuild = home.value("SELECT build FROM lsi_index_status('stored_lisa')");
      home.close();
      SANDBOX.stop();
      if (Boolean.getBoolean("lsi.samples.write") && !Files.exists(SAMPLE)) {
        writeSample(relation, indexes().resolve(ownBuild));
      }
      remove(indexes().resolve(ownBuild));
      Path build = indexes().resolve(installSample(relation));
      try {
        trial.run(home, build);
      } finally {
        SANDBOX.start();
        home.execute("DROP TABLE stored");
        SANDBOX.stopSidecar();
        Program.of("rm", "-rf", build).run().succeeds();
      }
    }
  }

  private static void assertWhole(Database home, Path build) {
    assertThat(home.value("SELECT lsi_verify('stored_lisa')")).isEqualTo("420");
    home.execute("INSERT INTO stored VALUES (0, point(1, 1))");
    home.assertSameAsSequentialScan("SELECT * FROM lisa_range('stored', 0, 0, 99, 99)", ROWS);
    assertThat(home.value("SELECT state, build FROM lsi_index_status('stored_lisa')"))
        .isEqualTo("ready|" + build.getFileName());
  }

  private static void awaitLog(Database home, String detail) {
    String query = "SELECT detail FROM lsi_meta.upkeep_log WHERE index_name LIKE '%stored_lisa'";
    patiently()
        .untilAsserted(() -> assertThat(home.rows(query)).anyMatch(row -> row.matches(detail)));
  }

  @Test
  void anIndexWithAJournalAnswersWithoutARebuild() throws IOException {
    withSample(
        (home, build) -> {
          SANDBOX.start();
          assertWhole(home, build);
        });
  }

  /** Where nothing may be mounted, a directory that takes no new file stands for the full disk. */
  @Test
  void upkeepMigratesItsFilesAfterAFullDiskAndAKill() throws IOException {
    withSample(
        (home, build) -> {
          Path ballast = build.resolve("ballast");
          boolean mounted = mountSmallDisk(build);
          try {
            if (mounted) {
              copyFilesOfSample();
              fill(ballast);
            } else {
              Files.setPosixFilePermissions(build, PosixFilePermissions.fromString("r-x------"));
            }
            SANDBOX.start();
            awaitLog(home, "cannot migrate: .*" + build.getFileName() + ".*");
            SANDBOX.killSidecar();
            assertThat(Files.readAllBytes(build.resolve("pages"))[FORMAT_AT]).isEqualTo((byte) 3);
            Files.setPosixFilePermissions(build, PosixFilePermissions.fromString("rwx------"));
            Files.deleteIfExists(ballast);
            SANDBOX.start();
            patiently().until(() -> Files.notExists(build.resolve("pages")));
            assertThat(Files.readAllBytes(build.resolve("manifest"))[FORMAT_AT])
                .isEqualTo((byte) 4);
            awaitLog(home, "migrated \\d+ entries in \\d+ ms");
            assertWhole(home, build);
          } finally {
            if (mounted) {
              Program.of("umount", "--lazy", build).run().succeeds();
            }
          }
        });
  }

  private static void writeSample(Path relation, Path build) throws IOException {
    byte[] pages = Files.readAllBytes(relation);
    for (int page = 0; page < pages.length; page += PAGE_BYTES) {
      Arrays.fill(pages, page, page + SERVERS_BYTES, (byte) 0);
    }
    Files.write(Files.createDirectories(SAMPLE).resolve("relation"), pages);
    Program.of("cp", "-r", build, SAMPLE).run().succeeds();
  }

  /** Returns the sample's build id. */
  private static String installSample(Path relation) throws IOException {
    Files.write(relation, Files.readAllBytes(SAMPLE.resolve("relation")));
    return copyFilesOfSample();
  }

  private static String copyFilesOfSample() throws IOException {
    try (Stream<Path> files = Files.list(SAMPLE)) {
      Path build = files.filter(Files::isDirectory).findFirst().orElseThrow();
      Program.of("cp", "-r", build, indexes()).run().succeeds();
      Program.of("chown", "-R", "--reference=" + indexes(), indexes()).run().succeeds();
      return build.getFileName().toString();
    }
  }

  /** Flyway refuses a database whose history has a script with another checksum. */
  @Test
  void releasedMigrationsAreUnchanged() throws IOException {
    List<String> scripts;
    try (Stream<Path> files = Files.list(Program.HOME.resolve("migrations"))) {
      scripts =
          files
              .map(file -> file.getFileName().toString())
              .filter(name -> name.startsWith("V"))
              .sorted()
              .toList();
    }
    assertThat(
            Program.of("env", "-C", Program.HOME.resolve("migrations"), "sha256sum")
                .with(scripts.toArray())
                .run()
                .succeeds())
        .isEqualTo(Files.readString(FORMATS.resolve("migrations.sha256")));
  }
}
