package org.pglsi.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;

/** Either part of a sandbox stops, dies and comes back. Each test leaves both running. */
class SandboxRestartTest {
  private static final String WINDOW = "box '(10,10),(30,30)'";

  private static Sandbox sandbox;
  private static Database db;

  @BeforeAll
  static void start() {
    sandbox = Sandbox.create("autovacuum=off");
    db = sandbox.defaultDatabase();
    db.execute(
        "CREATE TABLE spots AS SELECT id, point(id % 71, id / 71) AS location FROM generate_series(1, 5000) id",
        "ALTER TABLE spots ADD PRIMARY KEY (id)");
    for (String kind : Kinds.all()) {
      db.execute("CREATE INDEX spots_%1$s ON spots USING %1$s (location)".formatted(kind));
    }
  }

  @AfterAll
  static void stop() {
    db.close();
    sandbox.close();
  }

  @BeforeEach
  void disconnect() {
    db.close();
  }

  @AfterEach
  void everyIndexAnswers() {
    for (String kind : Kinds.all()) {
      int rows =
          db.assertSameAsSequentialScan(
              "SELECT id FROM " + kind + "_range('spots', " + WINDOW + ")",
              "SELECT id FROM spots WHERE location <@ " + WINDOW);
      assertThat(rows).isEqualTo(21 * 21);
    }
  }

  @Test
  void startLeavesRunningProcessesAlone() {
    List<Long> before = pids();
    sandbox.start();
    assertThat(pids()).isEqualTo(before);
    assertThat(Path.of("/proc/" + sandbox.sidecarPid() + "/comm")).content().isEqualTo("java\n");
  }

  @Test
  void aKilledSidecarReopensItsIndexesWithoutWritingThem() throws IOException {
    long server = sandbox.serverPid();
    long sidecar = sandbox.sidecarPid();
    Map<Path, Object> files = indexFiles();
    assertThat(files).hasSizeGreaterThanOrEqualTo(2);

    sandbox.killSidecar();
    Program.Result status = db.lsi("status");
    assertThat(status.exitCode()).isEqualTo(3);
    assertThat(status.out()).containsPattern("spots_lisa +spots +lisa +unreachable");
    assertThat(status.err()).contains("lsi serve");

    sandbox.start();
    assertThat(sandbox.serverPid()).isEqualTo(server);
    assertThat(sandbox.sidecarPid()).isNotEqualTo(sidecar);
    everyIndexAnswers();
    assertThat(indexFiles()).isEqualTo(files);
  }

  @Test
  void aKilledServerComesBackOnItsPort() {
    long sidecar = sandbox.sidecarPid();
    Map<String, String> environment = sandbox.environment();
    sandbox.killServer();
    sandbox.start();
    assertThat(sandbox.sidecarPid()).isEqualTo(sidecar);
    assertThat(sandbox.environment()).isEqualTo(environment);
  }

  @Test
  void stopEndsBothAndATakenPortIsReplaced() throws IOException {
    List<Long> before = pids();
    sandbox.stop();
    assertThat(before).noneMatch(Sandbox::isAlive);
    assertThat(sandbox.directory().resolve("sidecar.pid")).doesNotExist();

    int port = Integer.parseInt(sandbox.environment().get("PGPORT"));
    try (ServerSocket taken = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      assertThat(sandbox.command("start").with("--port", taken.getLocalPort()).run().fails())
          .contains("port " + port + " is in use");
      sandbox.start();
    }
    assertThat(db.value("SHOW port")).isNotEqualTo(Integer.toString(port));
  }

  @Test
  void aPidThatWasGivenOutAgainIsNeverSignalled() throws IOException {
    sandbox.killSidecar();
    sandbox.killServer();
    // Under the sandbox's own account, so that a signal would get through.
    Object uid = Files.getAttribute(sandbox.directory(), "unix:uid");
    Program cat = Program.of("cat");
    Process bystander =
        (Users.IS_ROOT ? cat.under("setpriv", "--reuid=" + uid) : cat).builder().start();
    try {
      for (String name : List.of("sidecar.pid", "pgdata/postmaster.pid")) {
        Path file = sandbox.directory().resolve(name);
        Files.writeString(
            file, Files.readString(file).replaceFirst("[0-9]+", "" + bystander.pid()));
      }
      sandbox.stop();
      sandbox.start();
      assertThat(bystander.isAlive()).isTrue();
      assertThat(pids()).doesNotContain(bystander.pid());
    } finally {
      bystander.destroy();
    }
  }

  @Test
  void aSettingIsKeptUnlessTheServerRefusesIt() {
    sandbox.start("--set", "cluster_name=it's a \\ name");
    assertThat(sandbox.command("start").with("--set", "work_mem=plenty").run().fails())
        .contains("PostgreSQL did not start", "work_mem", "postgres.log");
    sandbox.start();
    assertThat(db.value("SHOW cluster_name")).isEqualTo("it's a \\ name");
    assertThat(db.value("SHOW shared_buffers")).isEqualTo("64MB");
  }

  @Test
  void serveFindsItsSocketByAskingTheServerAndStopsCleanly() throws Exception {
    sandbox.stopSidecar();
    Path directory = sandbox.directory();
    Program serve =
        Program.of(
                directory.resolve("runtime/command/bin/lsi"),
                "serve",
                "--indexes",
                directory.resolve("indexes"))
            .in(db.environment());
    if (Users.IS_ROOT) {
      assertThat(serve.run().fails()).contains("the sidecar must run as");
      serve = serve.under("setpriv", "--reuid=" + Files.getAttribute(directory, "unix:uid"));
    }
    Process process = serve.builder().redirectErrorStream(true).start();
    try {
      assertThat(process.inputReader().lines().anyMatch(line -> line.contains("Listening")))
          .isTrue();
      everyIndexAnswers();
      assertThat(serve.run().fails()).contains("cannot start the sidecar");
      process.toHandle().destroy();
      assertThat(process.waitFor()).isZero();
    } finally {
      process.destroyForcibly();
    }
    sandbox.start();
  }

  private static List<Long> pids() {
    return List.of(sandbox.serverPid(), sandbox.sidecarPid());
  }

  /** When each file of an index was last written. */
  private static Map<Path, Object> indexFiles() throws IOException {
    Map<Path, Object> written = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(sandbox.directory().resolve("indexes"))) {
      for (Path file : paths.filter(p -> Files.isRegularFile(p) && !p.endsWith("lock")).toList()) {
        written.put(file, Files.getLastModifiedTime(file));
      }
    }
    return written;
  }
}
