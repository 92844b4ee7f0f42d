package org.pglsi.e2e.model;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;

/** What a kill -9 hits. Each is followed by a restart. */
enum Kill {
  SIDECAR,
  SERVER,
  /** The postmaster then stops all the others, and recovers by itself. */
  BACKEND,
  BOTH;

  void strike(Sandbox sandbox) {
    if (this == SIDECAR || this == BOTH) {
      sandbox.killSidecar();
    }
    if (this == SERVER || this == BOTH) {
      killWholeServer(sandbox);
    }
    if (this == BACKEND) {
      killOneBackend(sandbox);
    } else {
      sandbox.start();
    }
  }

  /** Backends outlive their postmaster, and would finish what they are at. */
  private static void killWholeServer(Sandbox sandbox) {
    long postmaster = sandbox.serverPid();
    Program.of("sh", "-c", "kill -s STOP " + postmaster).run().succeeds();
    ProcessHandle.of(postmaster).orElseThrow().children().forEach(ProcessHandle::destroyForcibly);
    sandbox.killServer();
  }

  private static void killOneBackend(Sandbox sandbox) {
    try (Database victim = sandbox.defaultDatabase();
        Session witness = new Session(victim)) {
      int before = recoveries(sandbox);
      long pid = Long.parseLong(victim.value("SELECT pg_backend_pid()"));
      ProcessHandle.of(pid).orElseThrow().destroyForcibly();
      await().atMost(Duration.ofMinutes(1)).until(() -> recoveries(sandbox) > before);
      witness.reset();
    }
  }

  private static int recoveries(Sandbox sandbox) {
    return sandbox.serverLog().split("all server processes terminated", -1).length;
  }
}
