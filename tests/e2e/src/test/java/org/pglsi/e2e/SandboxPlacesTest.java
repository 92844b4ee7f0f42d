package org.pglsi.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.e2e.harness.Server;

/** Who runs a sandbox, where it lies, and who is kept out. */
class SandboxPlacesTest {
  /** Hard to quote, and too long for a socket's path. */
  private static final String AWKWARD = "a b'c\"d $HOME `e` \\ é %s " + "x".repeat(90);

  /** Of mode 0700, like a home directory. */
  @TempDir Path home;

  @Test
  void worksForAnOrdinaryUserAndFollowsARebuild() throws IOException {
    Path clone = copyOfTheBuild();
    Path link =
        Files.createSymbolicLink(home.resolve("link"), home.relativize(clone.resolve("bin/lsi")));
    if (Users.IS_ROOT) {
      Program.of("chown", "-hR", "65534", home).run().succeeds();
    }
    try (Sandbox sandbox =
        Sandbox.create(Users.ordinary(Program.of(link)), clone.resolve("sandbox"))) {
      assertIndexes(sandbox);

      long sidecar = sandbox.sidecarPid();
      long server = sandbox.serverPid();
      Files.writeString(clone.resolve("bin/lsi"), "# changed\n", StandardOpenOption.APPEND);
      sandbox.start();
      assertThat(sandbox.sidecarPid()).isNotEqualTo(sidecar);
      assertThat(sandbox.serverPid()).isEqualTo(server);

      Files.writeString(
          clone.resolve("build/extension/" + Server.TESTED.major() + "/added"), "new");
      sandbox.start();
      assertThat(sandbox.serverPid()).isNotEqualTo(server);
      assertThat(sandbox.directory().resolve("runtime/extension/added")).hasContent("new");
    }
  }

  @Test
  void worksUnderAClosedHomeOrSaysWhyNot() throws IOException {
    Path clone = copyOfTheBuild();
    Program lsi = Program.of(clone.resolve("bin/lsi"));
    Path directory = clone.resolve("sandbox");
    boolean mayMount = Program.of("unshare", "--mount", "true").run().exitCode() == 0;
    if (Users.IS_ROOT) {
      Program unable =
          mayMount
              ? lsi.under("setpriv", "--bounding-set=-sys_admin", "--inh-caps=-sys_admin")
              : lsi;
      assertThat(unable.with("sandbox", "start", "--dir", directory).run().fails())
          .contains("cannot enter " + home, "Use a directory outside");
    }
    if (mayMount || !Users.IS_ROOT) {
      try (Sandbox sandbox = Sandbox.create(lsi, directory)) {
        assertIndexes(sandbox);
      }
    }
    assertThat(mode(home)).isEqualTo("rwx------");
  }

  @Test
  void letsNoOtherLocalUserIn() throws IOException {
    Sandbox sandbox = Sandbox.shared();
    for (String name : List.of(".", "pgdata", "indexes", "pgdata/global")) {
      assertThat(mode(sandbox.directory().resolve(name))).as(name).isEqualTo("rwx------");
    }
    Program psql = Users.ordinary(Program.psql("-c", "SELECT 1")).in(sandbox.environment());
    assertThat(psql.run().succeeds()).isEqualTo("1\n");
    assertThat(psql.in(Map.of("PGPASSWORD", "", "PGPASSFILE", "/dev/null")).run().err())
        .contains("no password supplied");
    assertThat(psql.in(Map.of("PGPASSWORD", "wrong")).run().err())
        .contains("authentication failed");
    try (Database db = sandbox.defaultDatabase()) {
      assertThat(db.rows("SELECT DISTINCT auth_method FROM pg_hba_file_rules"))
          .containsExactly("scram-sha-256");
      assertThat(db.value("SHOW listen_addresses")).isEqualTo("127.0.0.1");
    }
    assertThat(Path.of("/proc/" + sandbox.sidecarPid() + "/cmdline"))
        .content()
        .doesNotContain(sandbox.environment().get("PGPASSWORD"));
  }

  @Test
  void leavesADirectoryWithOtherFilesAlone() throws IOException {
    Path notes = Files.writeString(home.resolve("notes.txt"), "mine");
    Object owner = Files.getOwner(home);
    assertThat(Program.lsi("sandbox", "start", "--dir", home).run().fails())
        .contains("holds other files");
    assertThat(Program.lsi("sandbox", "stop", "--dir", home).run().fails()).contains("no sandbox");
    assertThat(Program.lsi("sandbox", "start", "--dir", notes).run().fails())
        .contains("not a directory");
    assertThat(home.toFile().list()).containsExactly("notes.txt");
    assertThat(Files.getOwner(home)).isEqualTo(owner);
  }

  @Test
  void loadsItsOwnCopyOfTheExtension() {
    Sandbox sandbox = Sandbox.shared();
    try (Database db = sandbox.newDatabase()) {
      assertThat(
              db.value("SELECT pg_read_file('/proc/self/maps')")
                  .lines()
                  .filter(line -> line.endsWith("/lsi.so")))
          .isNotEmpty()
          .allMatch(line -> line.contains(sandbox.directory() + "/runtime/extension/"));
    }
  }

  @Test
  void refusesAServerThatItCannotUse() throws IOException {
    Path directory = home.resolve("sandbox");
    Program start = Program.lsi("sandbox", "start", "--dir", directory);
    assertThat(start.in(Map.of("PG_CONFIG", home + "/absent")).run().fails())
        .contains("cannot run PG_CONFIG");
    assertThat(start.in(Map.of("PG_CONFIG", "true")).run().fails()).contains("names no server");

    // A pg_config tells its directories from its own place.
    Path moved = Files.createDirectory(home.resolve("bin")).resolve("pg_config");
    Files.copy(Server.TESTED.programs().resolve("pg_config"), moved);
    Map<String, String> other =
        Map.of("PG_CONFIG", moved.toString(), "LD_LIBRARY_PATH", Server.TESTED.config("--libdir"));
    assertThat(start.in(other).run().fails())
        .contains("not built for the PostgreSQL in", "scripts/build");
    assertThat(directory).doesNotExist();
  }

  private static void assertIndexes(Sandbox sandbox) {
    try (Database db = sandbox.defaultDatabase()) {
      db.execute(
          "CREATE TABLE line AS SELECT point(i, i) AS location FROM generate_series(1, 100) i",
          "CREATE INDEX ON line USING lisa (location)");
      assertThat(db.value("SELECT lisa_count('line', box '(1,1),(10,10)')")).isEqualTo("10");
    }
  }

  private Path copyOfTheBuild() throws IOException {
    Path clone = Files.createDirectory(home.resolve(AWKWARD));
    String script =
        "cd \"$1\" && cp -R --parents bin build/extension sidecar/cli/target/lib \"$2\"";
    Program.of("sh", "-c", script, "sh", Program.HOME, clone).run().succeeds();
    return clone;
  }

  private static String mode(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }
}
