package org.pglsi.e2e.harness;

import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A streaming standby of a sandbox: a second sandbox, with its sidecar, around a base backup. */
public final class Standby implements AutoCloseable {
  private final Sandbox primary;
  private final Sandbox sandbox;

  private Standby(Sandbox primary, Sandbox sandbox) {
    this.primary = primary;
    this.sandbox = sandbox;
  }

  /** Backs the primary up and starts the copy, with further server settings as NAME=VALUE. */
  public static Standby of(Sandbox primary, String... settings) {
    Path directory;
    try {
      directory = Files.createTempDirectory("lsi-e2e").toRealPath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    for (String part : new String[] {"sandbox.lock", "sandbox.properties", "runtime"}) {
      Program.of("cp", "-a", primary.directory().resolve(part), directory).run().succeeds();
    }
    Program.postgres("pg_basebackup", "-D", directory.resolve("pgdata"), "--checkpoint=fast")
        .with("--no-sync", "--no-manifest", "--write-recovery-conf")
        .in(primary.environment())
        .run()
        .succeeds();
    Program.of("chown", "-R", "--reference=" + primary.directory(), directory).run().succeeds();
    return new Standby(primary, Sandbox.createIn(directory, settings));
  }

  /** For its directory, environment and logs, and to stop or start its parts. */
  public Sandbox sandbox() {
    return sandbox;
  }

  /** A session on the standby, in its copy of one of the primary's databases. */
  public Database session(Database onPrimary) {
    return new Database(sandbox, onPrimary.name());
  }

  /** Waits until all that the primary has logged so far is replayed. */
  public void awaitReplay() {
    try (Database source = primary.defaultDatabase();
        Database replica = sandbox.defaultDatabase()) {
      // A commit that wrote WAL flushes it, with all that lies before it.
      String written = source.value("SELECT pg_logical_emit_message(true, 'replay', '')");
      patiently()
          .alias("the standby's replay")
          .until(
              () -> replica.value("SELECT pg_last_wal_replay_lsn() >= ?::pg_lsn", written),
              "t"::equals);
    }
  }

  /** Ends recovery, and returns once the server takes writes. */
  public void promote() {
    try (Database replica = sandbox.defaultDatabase()) {
      if (!replica.value("SELECT pg_promote()").equals("t")) {
        throw new AssertionError("the standby was not promoted:\n" + sandbox.serverLog());
      }
    }
  }

  /** Stops the standby and deletes its directory. */
  @Override
  public void close() {
    sandbox.close();
  }
}
