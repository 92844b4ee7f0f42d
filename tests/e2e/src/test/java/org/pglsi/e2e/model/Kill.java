package org.pglsi.e2e.model;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;

/** What a kill -9 hits. Each is followed by a restart. */
enum Kill {
  SIDECAR,
  SERVER,
  /** The postmaster lives on, and recovers by itself. */
  BACKENDS,
  BOTH;

  void strike(Sandbox sandbox) {
    if (this == BACKENDS) {
      killBackendsAndWait(sandbox);
      return;
    }
    if (this != SERVER) {
      sandbox.killSidecar();
    }
    if (this != SIDECAR) {
      // Backends outlive their postmaster, and would finish what they are at.
      Program.of("sh", "-c", "kill -s STOP " + sandbox.serverPid()).run().succeeds();
      killBackends(sandbox);
      sandbox.killServer();
    }

    // The longer way asks for the environment again, which only a new port calls for.
    String started = sandbox.command("start").run().succeeds();
    if (!started.contains(":" + sandbox.environment().get("PGPORT") + ".")) {
      sandbox.start();
    }
  }

  private static void killBackends(Sandbox sandbox) {
    ProcessHandle postmaster = ProcessHandle.of(sandbox.serverPid()).orElseThrow();
    postmaster.children().forEach(ProcessHandle::destroyForcibly);
  }

  private static void killBackendsAndWait(Sandbox sandbox) {
    int before = starts(sandbox);
    killBackends(sandbox);
    await().atMost(Duration.ofMinutes(1)).until(() -> starts(sandbox) > before);
  }

  private static int starts(Sandbox sandbox) {
    return sandbox.serverLog().split("ready to accept connections", -1).length;
  }
}
