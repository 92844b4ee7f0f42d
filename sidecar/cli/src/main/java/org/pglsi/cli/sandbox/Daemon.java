package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.locks.LockSupport;
import org.pglsi.cli.error.CommandException;

/**
 * One of the sandbox's two processes. A pid file can outlive its process and the number be given
 * out again, so a pid counts only while its command line shows that it is this process.
 */
abstract class Daemon {
  private static final Duration START_LIMIT = Duration.ofMinutes(5);
  private static final Duration STOP_LIMIT = Duration.ofMinutes(1);
  private static final Duration POLL = Duration.ofMillis(20);
  private static final int LOG_LINES = 8;

  final SandboxDirectory directory;
  final Account account;
  private final String name;
  private final Path pidFile;
  private final Path log;
  private boolean launched;

  /** A condition that takes I/O to learn. */
  interface Probe {
    boolean holds() throws IOException;
  }

  /** Prepares a launch, and gives the program; its standard streams go to the log. */
  interface Launcher {
    ProcessBuilder prepare() throws IOException;
  }

  Daemon(String name, SandboxDirectory directory, Account account, Path pidFile, Path log) {
    this.name = name;
    this.directory = directory;
    this.account = account;
    this.pidFile = pidFile;
    this.log = log;
  }

  /** Whether the live process {@code pid}, with these arguments, is this daemon. */
  abstract boolean isSelf(long pid, List<String> commandLine);

  /** The signals that stop it, from the gentlest. */
  abstract List<String> stopSignals();

  /** Whether a launch that logged {@code failure} may succeed in a moment. */
  boolean isPassing(String failure) {
    return false;
  }

  final boolean isRunning() throws IOException {
    return pid().isPresent();
  }

  /** Whether this command started it. */
  final boolean wasLaunched() {
    return launched;
  }

  /** Launches it unless it runs, and returns when it answers. One that is dying is waited out. */
  final void ensure(Launcher launcher, Probe answers) throws IOException {
    long deadline = System.nanoTime() + START_LIMIT.toNanos();
    long lastRetry = System.nanoTime() + STOP_LIMIT.toNanos();
    Process process = null;
    long logStart = 0;
    while (true) {
      boolean running = isRunning();
      if (running && answers.holds()) {
        return;
      }
      if (process != null && !process.isAlive()) {
        String failure = (Shell.finish(process).output() + "\n" + logSince(logStart)).strip();
        if (!isPassing(failure) || System.nanoTime() - lastRetry > 0) {
          throw new CommandException(
              name + " did not start:\n" + failure.indent(2).stripTrailing(),
              "Mend that and start again. The whole log is " + log + ".");
        }
        process = null;
        LockSupport.parkNanos(POLL.toNanos() * 10);
      }
      if (process == null && !running) {
        logStart = Files.exists(log) ? Files.size(log) : 0;
        ProcessBuilder builder = launcher.prepare();
        // Its own session: neither Ctrl-C nor a closed terminal reaches it.
        builder.command().add(0, "setsid");
        process = builder.redirectErrorStream(true).start();
        launched = true;
      }
      if (System.nanoTime() - deadline > 0) {
        throw new CommandException(
            name + " runs but has not answered in " + START_LIMIT.toMinutes() + " minutes",
            "See " + log + ", or stop the sandbox and start it again.");
      }
      LockSupport.parkNanos(POLL.toNanos());
    }
  }

  /** Stops it if it runs, and returns when it is gone. */
  final void stop() throws IOException {
    OptionalLong running = pid();
    if (running.isEmpty()) {
      return;
    }
    long pid = running.getAsLong();
    for (String signal : stopSignals()) {
      // CONT wakes a suspended process to take the signal. A failure means that it has just ended.
      Shell.run(account.script("kill -s \"$1\" \"$2\"; kill -s CONT \"$2\"", signal, pid));
      long deadline = System.nanoTime() + STOP_LIMIT.toNanos();
      while (isSelf(pid) && System.nanoTime() - deadline < 0) {
        LockSupport.parkNanos(POLL.toNanos());
      }
      if (!isSelf(pid)) {
        return;
      }
    }
    throw new CommandException(name + " (process " + pid + ") does not stop", "See " + log + ".");
  }

  final List<String> pidFileLines() throws IOException {
    try {
      return new String(Files.readAllBytes(pidFile), StandardCharsets.UTF_8).lines().toList();
    } catch (NoSuchFileException e) {
      return List.of();
    }
  }

  /** The number in the pid file, whoever has it now. */
  final OptionalLong recordedPid() throws IOException {
    return pidFileLines().stream()
        .limit(1)
        .filter(line -> line.matches("[0-9]{1,10}"))
        .mapToLong(Long::parseLong)
        .findFirst();
  }

  private OptionalLong pid() throws IOException {
    return recordedPid().stream().filter(this::isSelf).findFirst();
  }

  private boolean isSelf(long pid) {
    try {
      // Empty for a process that has died and that nobody has reaped.
      byte[] words = Files.readAllBytes(Path.of("/proc/" + pid + "/cmdline"));
      return isSelf(pid, List.of(new String(words, StandardCharsets.UTF_8).split("\0", -1)));
    } catch (IOException gone) {
      return false;
    }
  }

  private String logSince(long start) throws IOException {
    return Shell.run(
            account.script("tail -c \"+$2\" \"$1\" | tail -n \"$3\"", log, start + 1, LOG_LINES))
        .output();
  }
}
