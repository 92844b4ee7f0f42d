package org.pglsi.e2e.upkeep;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.upkeep.Observations.assertAnswers;
import static org.pglsi.e2e.upkeep.Observations.createIndexed;
import static org.pglsi.e2e.upkeep.Observations.eventually;
import static org.pglsi.e2e.upkeep.Observations.insert;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Sandbox;
import org.postgresql.util.ServerErrorMessage;

/** The sidecar, the library and a database's SQL objects, when they are of different releases. */
class ReleasesTest extends DatabaseTest {
  private final Sandbox sandbox = Sandbox.shared();

  /** That of the SQL objects. The tests thereby hold the library and the sidecar to it. */
  private String release;

  @BeforeAll
  void createIndex() {
    createIndexed(sandbox, db, "spots");
    release = db.value("SELECT extversion FROM pg_extension WHERE extname = 'lsi'");
  }

  @AfterEach
  void restore() {
    relabel(release);
  }

  @Test
  void sqlObjectsOfAnotherPatchReleaseWork() {
    relabel(release.replaceAll("[0-9]+$", "99"));
    assertAnswers(db, "spots");
  }

  @Test
  void sqlObjectsOfTheNextMinorReleaseWork() {
    String[] numbers = release.split("[.]", -1);
    relabel(numbers[0] + "." + (Integer.parseInt(numbers[1]) + 1) + ".0");
    assertAnswers(db, "spots");
  }

  @Test
  void olderSqlObjectsAreNamedAndWritesGoOn() {
    relabel("0.0.3");
    assertNamed("are release 0.0.3, but its library is release " + release + "; run \"lsi install");
    db.execute(insert("spots", 10));
    relabel(release);
    assertAnswers(db, "spots");
  }

  @Test
  void newerSqlObjectsAreNamedByQueriesUpkeepAndInstall() {
    relabel("10.2.0");
    String words = "are release 10.2.0, but its library is release " + release + "; install the";
    assertNamed(words);
    db.execute(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
            + " WHERE datname = current_database() AND application_name = 'lsi upkeep'",
        insert("spots", 1));
    assertThat(db.lsi("install").fails()).contains("release 10.2.0", "release " + release);
    eventually(() -> assertThat(sandbox.sidecarLog()).contains(words));
  }

  @Test
  void aSidecarOfAnotherProtocolIsNamed() throws IOException {
    Path socket = sandbox.directory().resolve("newer.socket");
    try (ServerSocketChannel newer = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      newer.bind(UnixDomainSocketAddress.of(socket));
      Files.setOwner(socket, Files.getOwner(sandbox.directory()));
      new Thread(() -> refuseAll(newer)).start();
      db.execute("SET lsi.socket = '" + socket + "'");
      assertNamed(
          "the sidecar is release 7.8.9 and speaks protocol 99, but the extension's library is"
              + " release "
              + release);
    } finally {
      Files.deleteIfExists(socket);
    }
  }

  @Test
  void aLibraryOfAnotherProtocolIsNamedInTheSidecarsLog() throws IOException {
    Path socket = sandbox.directory().resolve("pgdata/global/pgsql_tmp.lsi.socket");
    try (SocketChannel library = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      library.write(message(40).put("7.8.9".getBytes(US_ASCII)).rewind());
      eventually(
          () ->
              assertThat(sandbox.sidecarLog())
                  .contains(
                      "the sidecar is release " + release,
                      "library is release 7.8.9 and speaks protocol 99; install the same"));
    }
  }

  private static void refuseAll(ServerSocketChannel listener) {
    while (listener.isOpen()) {
      try (SocketChannel backend = listener.accept()) {
        backend.read(ByteBuffer.allocate(40));
        backend.write(
            message(25).putInt(1).putInt(0).putInt(5).put("7.8.9".getBytes(US_ASCII)).flip());
      } catch (IOException closed) {
        // The test is over.
      }
    }
  }

  private static ByteBuffer message(int bytes) {
    return ByteBuffer.allocate(bytes)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put("LSIP".getBytes(US_ASCII))
        .putInt(99);
  }

  private void assertNamed(String words) {
    ServerErrorMessage error = db.error("SELECT lisa_count('spots', box '(0,0),(1,1)')");
    assertThat(error.getMessage()).contains("releases that do not work together");
    assertThat(error.getDetail()).contains(words);
    assertThat(db.value("SELECT state, reason FROM lsi_indexes"))
        .startsWith("unreachable|")
        .contains(words);
  }

  /** Makes the catalog name a release for which there is no script. */
  private void relabel(String version) {
    db.execute("UPDATE pg_extension SET extversion = '" + version + "' WHERE extname = 'lsi'");
    db.close();
  }
}
