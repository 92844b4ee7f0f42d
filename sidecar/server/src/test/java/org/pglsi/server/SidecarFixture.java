package org.pglsi.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a real sidecar in this process, and a client of it. A hang fails the test. */
@Timeout(120)
abstract class SidecarFixture {
  static final List<Row> ROWS = Row.random(10_000, 2, 1);

  @TempDir Path home;
  SidecarSettings settings;
  Sidecar sidecar;
  Client client;

  @BeforeEach
  void start() throws IOException {
    settings = new SidecarSettings(home.resolve("run/socket"), home.resolve("indexes"));
    sidecar = Sidecar.start(settings);
    client = connect();
  }

  @AfterEach
  void stop() throws IOException {
    client.close();
    sidecar.close();
  }

  void restart(Limits limits) throws IOException {
    stop();
    sidecar = Sidecar.start(settings, limits);
    client = connect();
  }

  Client connect() throws IOException {
    return new Client(settings.socket());
  }

  /** The names in the index directory, but for its lock. */
  List<String> stored() throws IOException {
    try (Stream<Path> files = Files.list(settings.indexDirectory())) {
      return files.map(f -> f.getFileName().toString()).filter(f -> !f.equals("lock")).toList();
    }
  }

  static Client.Failure fails(String state, ThrowingCallable call) {
    Client.Failure failure = catchThrowableOfType(Client.Failure.class, call);
    assertThat(failure).as("an error reply with SQLSTATE " + state).isNotNull();
    assertThat(failure.state).as(failure.getMessage()).isEqualTo(state);
    return failure;
  }

  static void await(Callable<Boolean> condition) throws Exception {
    while (!condition.call()) {
      LockSupport.parkNanos(200_000);
      if (Thread.interrupted()) {
        throw new InterruptedException("the condition never came true");
      }
    }
  }
}
