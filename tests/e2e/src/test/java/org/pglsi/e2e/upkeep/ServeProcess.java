package org.pglsi.e2e.upkeep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.upkeep.Observations.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;

/** An {@code lsi serve} that a test runs against its own sandbox's server. */
final class ServeProcess implements AutoCloseable {
  private final Path log;
  private final Process process;

  ServeProcess(Sandbox sandbox, Map<String, String> environment, Object... options)
      throws IOException {
    Path home = sandbox.directory();
    Program serve =
        Program.of(home.resolve("runtime/command/bin/lsi"), "serve", "--poll", "50ms")
            .with("--pgdata", home.resolve("pgdata"))
            .with(options)
            .in(environment);
    log = home.resolve("serve.log");
    process =
        asServer(sandbox, serve)
            .builder()
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  static Program asServer(Sandbox sandbox, Program program) throws IOException {
    return program.under(
        "setpriv", "--reuid=" + Files.getAttribute(sandbox.directory(), "unix:uid"));
  }

  String log() throws IOException {
    return Files.readString(log);
  }

  void awaitLog(String words) {
    eventually(() -> assertThat(Files.readString(log)).contains(words));
  }

  /** Asserts a clean stop, and returns the log. */
  String stop() throws IOException, InterruptedException {
    process.destroy();
    assertThat(process.waitFor()).isZero();
    return Files.readString(log);
  }

  @Override
  public void close() {
    process.destroyForcibly();
  }
}
