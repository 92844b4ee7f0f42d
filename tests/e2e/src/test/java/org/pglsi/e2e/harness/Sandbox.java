package org.pglsi.e2e.harness;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** A real PostgreSQL and sidecar, run by {@code lsi sandbox} in a temporary directory. */
public final class Sandbox implements AutoCloseable {
  private static final AtomicInteger DATABASES = new AtomicInteger();

  /** A sidecar that lives for seconds would spend them on optimizing its code. */
  private static final String SHORT_LIVED =
      "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Dlsi.vector=false";

  private static Sandbox shared;

  private final Program lsi;
  private final Path directory;
  private final Thread cleanUp = new Thread(this::remove);
  private Map<String, String> environment = Map.of();

  private Sandbox(Program lsi, Path directory) {
    this.lsi = lsi;
    this.directory = directory;
  }

  /** The one sandbox of this JVM. Tests must not stop or kill any part of it. */
  public static synchronized Sandbox shared() {
    if (shared == null) {
      shared = create(withJavaOptions("-Dlsi.vector=" + System.getProperty("lsi.vector", "true")));
    }
    return shared;
  }

  /** A sandbox of the caller's own, with server settings given as NAME=VALUE. */
  public static Sandbox create(String... settings) {
    return create(withJavaOptions(SHORT_LIVED), settings);
  }

  /** The same, in a directory that may hold a cluster already. */
  static Sandbox createIn(Path directory, String... settings) {
    return create(withJavaOptions(SHORT_LIVED), directory, settings);
  }

  private static Program withJavaOptions(String options) {
    return Program.lsi().in(Map.of("LSI_JAVA_OPTS", options));
  }

  private static Sandbox create(Program lsi, String... settings) {
    try {
      return create(lsi, Files.createTempDirectory("lsi-e2e").toRealPath(), settings);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A sandbox in {@code directory}, run by the command {@code lsi}. */
  public static Sandbox create(Program lsi, Path directory, String... settings) {
    Sandbox sandbox = new Sandbox(lsi, directory);
    Runtime.getRuntime().addShutdownHook(sandbox.cleanUp);
    Program start =
        sandbox.command("start").with("--set", "shared_buffers=64MB", "--set", "fsync=off");
    for (String setting : settings) {
      start = start.with("--set", setting);
    }
    sandbox.start(start);
    return sandbox;
  }

  /** {@code lsi sandbox VERB --dir DIR}. */
  public Program command(String verb) {
    return lsi.with("sandbox", verb, "--dir", directory);
  }

  /** Starts whatever is not running. Connections to a server that died must be opened again. */
  public void start(Object... options) {
    start(command("start").with(options));
  }

  private void start(Program start) {
    start.run().succeeds();
    Map<String, String> variables = new HashMap<>();
    for (String line : command("env").run().succeeds().lines().toList()) {
      int equals = line.indexOf('=');
      variables.put(line.substring("export ".length(), equals), line.substring(equals + 1));
    }
    environment = Map.copyOf(variables);
  }

  public void stop() {
    command("stop").run().succeeds();
  }

  public Path directory() {
    return directory;
  }

  /** PGHOST and its kin, for the superuser. */
  public Map<String, String> environment() {
    return environment;
  }

  /** The database that the sandbox comes with, which has the extension. */
  public Database defaultDatabase() {
    return new Database(this, environment.get("PGDATABASE"));
  }

  /** A new database with the extension. */
  public Database newDatabase() {
    Database database = newEmptyDatabase();
    database.execute("CREATE EXTENSION lsi");
    return database;
  }

  public Database newEmptyDatabase() {
    String name = "test_" + DATABASES.incrementAndGet();
    try (Database first = defaultDatabase()) {
      first.execute("CREATE DATABASE " + name);
    }
    return new Database(this, name);
  }

  public long sidecarPid() {
    return pid("sidecar.pid");
  }

  public long serverPid() {
    return pid("pgdata/postmaster.pid");
  }

  public String sidecarLog() {
    return Program.read(directory.resolve("sidecar.log"));
  }

  public String serverLog() {
    return Program.read(directory.resolve("postgres.log"));
  }

  public void stopSidecar() {
    end(sidecarPid(), "TERM");
  }

  public void killSidecar() {
    end(sidecarPid(), "KILL");
  }

  /** Returns once every thread stands still; a spinning one could answer after the signal. */
  public void pauseSidecar() {
    long pid = sidecarPid();
    signal(pid, "STOP");
    Program running =
        Program.of("sh", "-c", "cat /proc/" + pid + "/task/*/status | grep -c '^State:.[^T]'");
    await().pollDelay(Duration.ZERO).until(() -> running.run().out().equals("0\n"));
  }

  public void resumeSidecar() {
    signal(sidecarPid(), "CONT");
  }

  public void stopServer() {
    end(serverPid(), "INT");
  }

  public void killServer() {
    end(serverPid(), "KILL");
  }

  /** Whether the process lives. One that has died and that nobody has reaped does not. */
  public static boolean isAlive(long pid) {
    try {
      return Files.readAllBytes(Path.of("/proc/" + pid + "/cmdline")).length > 0;
    } catch (IOException gone) {
      return false;
    }
  }

  private void signal(long pid, String signal) {
    if (!Program.read(Path.of("/proc/" + pid + "/cmdline")).contains(directory.toString())) {
      throw new IllegalStateException("process " + pid + " is no longer part of " + directory);
    }
    Program.of("sh", "-c", "kill -s " + signal + " " + pid).run().succeeds();
  }

  private void end(long pid, String signal) {
    signal(pid, signal);
    await()
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofMinutes(1))
        .until(() -> !isAlive(pid));
  }

  private long pid(String file) {
    return Long.parseLong(Program.read(directory.resolve(file)).lines().findFirst().orElseThrow());
  }

  /** Stops the sandbox and deletes its directory. */
  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(cleanUp);
    remove();
  }

  private void remove() {
    if (Files.exists(directory.resolve("pgdata"))) {
      stop();
    }
    // scripts/test-assertions searches the logs.
    String kept = System.getenv("LSI_TEST_LOGS");
    Path log = directory.resolve("postgres.log");
    if (kept != null && Files.exists(log)) {
      Program.of("cp", log, Path.of(kept, directory.getFileName() + ".log")).run().succeeds();
    }
    Program.of("rm", "-rf", directory).run().succeeds();
  }
}
