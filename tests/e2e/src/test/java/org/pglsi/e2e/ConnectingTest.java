package org.pglsi.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;

/** The commands connect as psql does, and say why when they cannot. */
class ConnectingTest extends DatabaseTest {
  @TempDir Path temporary;

  @Test
  void byUrl() {
    Map<String, String> env = db.environment();
    String url =
        "postgresql://postgres:%s@127.0.0.1:%s/%s"
            .formatted(env.get("PGPASSWORD"), env.get("PGPORT"), db.name());
    assertThat(Program.lsi("install", "--url", url).run().succeeds()).contains(db.name());
  }

  @Test
  void byAPasswordFileThatIsPrivate() throws IOException {
    Path file = temporary.resolve("pgpass");
    Files.writeString(file, "127.0.0.1:*:*:postgres:" + db.environment().get("PGPASSWORD"));
    Program status =
        Program.lsi("status")
            .in(db.environment())
            .in(Map.of("PGPASSWORD", "", "PGPASSFILE", file.toString()));

    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r--r--"));
    assertThat(status.run().fails()).contains("chmod it to 0600", "PGPASSWORD");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    assertThat(status.run().succeeds()).contains("No learned indexes");
  }

  @Test
  void byAServiceFile() throws IOException {
    Path file = temporary.resolve("services");
    Files.writeString(file, "[mine]\ndbname=" + db.name() + "\n");
    Program install =
        Program.lsi("install")
            .in(Sandbox.shared().environment())
            .in(Map.of("PGSERVICE", "mine", "PGSERVICEFILE", file.toString()));
    assertThat(install.run().succeeds()).contains(db.name());
  }

  @Test
  void byASocketDirectory() {
    try (Sandbox sandbox = Sandbox.create("unix_socket_directories=.");
        Database own = sandbox.newEmptyDatabase()) {
      Path sockets = sandbox.directory().resolve("pgdata");
      assertThat(own.lsi("install", "--host", sockets).succeeds()).contains("is installed");
    }
  }

  @Test
  void failuresNameTheCauseAndTheRemedy() {
    assertThat(db.lsi("status", "--host", temporary).fails())
        .contains(temporary + "/.s.PGSQL.", "No such file", "PGHOST");
    assertThat(db.lsi("install", "--dbname", "absent").fails())
        .contains("\"absent\" does not exist", "--dbname");
    assertThat(
            Program.lsi("status")
                .in(db.environment())
                .in(Map.of("PGPASSWORD", "wrong"))
                .run()
                .fails())
        .contains("password authentication failed", "PGPASSWORD");
  }

  @Test
  void wrongUsageExitsWithTwo() {
    assertThat(Program.lsi().run().exitCode()).isEqualTo(2);
    assertThat(Program.lsi("sandbox", "start").run().exitCode()).isEqualTo(2);
    assertThat(Program.lsi("sandbox", "start", "--help").run().succeeds()).contains("--set");
  }
}
