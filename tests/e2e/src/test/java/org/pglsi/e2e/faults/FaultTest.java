package org.pglsi.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.e2e.harness.Server;

/** Gives each test a fresh database in one sandbox that they may stop, kill and damage. */
abstract class FaultTest {
  static final Sandbox SANDBOX = Sandbox.create("autovacuum=off");

  // Tests write pages themselves, which the checksums that 18 has by default would give away.
  static {
    if (Server.TESTED.major() >= 18) {
      SANDBOX.stop();
      runAsServerAccount(
          Program.postgres(
              "pg_checksums", "--disable", "--no-sync", SANDBOX.directory().resolve("pgdata")));
      SANDBOX.start();
    }
  }

  Database db;

  @BeforeEach
  final void createDatabase() {
    if (!runs("sidecar.pid") || !runs("pgdata/postmaster.pid")) {
      SANDBOX.start();
    }
    db = SANDBOX.newDatabase();
  }

  /** So that later faults find no index of this test to rebuild. */
  @AfterEach
  final void dropDatabase() {
    db.close();
    if (runs("pgdata/postmaster.pid")) {
      administer("DROP DATABASE " + db.name() + " WITH (FORCE)");
    }
  }

  private static boolean runs(String pidFile) {
    try {
      List<String> lines = Files.readAllLines(SANDBOX.directory().resolve(pidFile));
      return Sandbox.isAlive(Long.parseLong(lines.get(0)));
    } catch (IOException absent) {
      return false;
    }
  }

  static void administer(String statement) {
    try (Database admin = SANDBOX.defaultDatabase()) {
      admin.execute(statement);
    }
  }

  /** Restarts the sidecar, and runs checks on {@link #db} before its upkeep can get in. */
  final void startSidecarAndLookFirst(Runnable checks) {
    db.execute("SELECT");
    administer("ALTER DATABASE " + db.name() + " ALLOW_CONNECTIONS false");
    SANDBOX.start();
    checks.run();
    administer("ALTER DATABASE " + db.name() + " ALLOW_CONNECTIONS true");
  }

  static void runAsServerAccount(Program program) {
    String[] ids =
        Program.of("stat", "-c", "%u %g", SANDBOX.directory())
            .run()
            .succeeds()
            .strip()
            .split(" ", 2);
    if (new UnixSystem().getUid() == 0) {
      program = program.under("setpriv", "--reuid", ids[0], "--regid", ids[1], "--clear-groups");
    }
    program.run().succeeds();
  }

  static Path indexes() {
    return SANDBOX.directory().resolve("indexes");
  }

  static List<Path> unfinishedBuilds() throws IOException {
    try (Stream<Path> files = Files.list(indexes())) {
      return files.filter(file -> file.toString().endsWith(".building")).toList();
    }
  }

  /** The file that holds a build's entries. */
  static Path pagesOf(String build) throws IOException {
    try (Stream<Path> files = Files.list(indexes().resolve(build))) {
      return files
          .filter(file -> file.getFileName().toString().startsWith("pages"))
          .findFirst()
          .orElseThrow();
    }
  }

  /** Copies a tree with its owner and modes. */
  static void copy(Path from, Path to) {
    Program.of("cp", "-a", from, to).run().succeeds();
  }

  static void remove(Path tree) {
    Program.of("rm", "-r", tree).run().succeeds();
  }

  static void putBack(Path copy, Path original) throws IOException {
    remove(original);
    Files.move(copy, original);
  }

  /** Puts a small empty file system over a directory, if this account may mount one. */
  static boolean mountSmallDisk(Path directory) throws IOException {
    String options =
        "size=16m,mode=0700,uid=%s,gid=%s"
            .formatted(
                Files.getAttribute(directory, "unix:uid"),
                Files.getAttribute(directory, "unix:gid"));
    return Program.of("mount", "-t", "tmpfs", "-o", options, "tmpfs", directory).run().exitCode()
        == 0;
  }

  /** Takes all the space on such a disk. */
  static void fill(Path ballast) {
    assertThat(
            Program.of("dd", "if=/dev/zero", "of=" + ballast, "bs=4096", "count=8192").run().err())
        .contains("No space left");
  }

  static void flip(Path file, long offset) throws IOException {
    overwrite(file, offset, new byte[] {(byte) ~Files.readAllBytes(file)[(int) offset]});
  }

  static void overwrite(Path file, long offset, byte[] bytes) throws IOException {
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.write(ByteBuffer.wrap(bytes), offset);
    }
  }

  static void cut(Path file, long length) throws IOException {
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.truncate(length);
    }
  }
}
