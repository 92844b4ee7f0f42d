package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.pglsi.server.Sidecar;
import org.pglsi.server.SidecarSettings;

/** The sandbox's sidecar: {@code lsi serve}, from the sandbox's copy of the command. */
final class SidecarDaemon extends Daemon {
  /** Java's limit for a socket's path, just under the kernel's. */
  private static final int SOCKET_PATH_BYTES = 106;

  SidecarDaemon(SandboxDirectory directory, Account account) {
    super("the sidecar", directory, account, directory.sidecarPid(), directory.sidecarLog());
  }

  /** The socket as the sidecar names it. It works in pgdata, which can shorten the path. */
  private static Path socket(SandboxDirectory directory) {
    return SidecarSettings.defaultSocket(
        isTooDeep(directory) ? Path.of("/proc/self/cwd") : directory.pgdata());
  }

  private static boolean isTooDeep(SandboxDirectory directory) {
    String path = SidecarSettings.defaultSocket(directory.pgdata()).toString();
    return path.getBytes(StandardCharsets.UTF_8).length > SOCKET_PATH_BYTES;
  }

  void start(SandboxState state) throws IOException {
    ensure(() -> prepare(state), this::answers);
  }

  private ProcessBuilder prepare(SandboxState state) throws IOException {
    account.write(
        directory.passwordFile(), "*:*:*:" + SandboxState.USER + ":" + state.password() + "\n");
    ProcessBuilder builder =
        account.script(
            """
            cd "$1"
            echo $$ >"$2.new"
            mv -f "$2.new" "$2"
            exec sh "$4" serve --pgdata "$1" --socket "$5" --indexes "$6" >>"$3" 2>&1 </dev/null
            """,
            directory.pgdata(),
            directory.sidecarPid(),
            directory.sidecarLog(),
            directory.command().resolve("bin/lsi"),
            socket(directory),
            directory.indexes());
    Map<String, String> environment = builder.environment();
    environment.putAll(state.environment());
    environment.remove("PGPASSWORD");
    environment.put("PGPASSFILE", directory.passwordFile().toString());
    environment.put("JAVA_HOME", System.getProperty("java.home"));
    return builder;
  }

  private boolean answers() throws IOException {
    if (!isTooDeep(directory)) {
      return Sidecar.answers(socket(directory));
    }
    Path shortcuts = Files.createTempDirectory(Path.of("/tmp"), "lsi");
    Path pgdata = shortcuts.resolve("pgdata");
    try {
      Files.createSymbolicLink(pgdata, directory.pgdata());
      return Sidecar.answers(SidecarSettings.defaultSocket(pgdata));
    } finally {
      Files.deleteIfExists(pgdata);
      Files.delete(shortcuts);
    }
  }

  @Override
  boolean isSelf(long pid, List<String> commandLine) {
    return commandLine.contains("serve") && commandLine.contains(directory.indexes().toString());
  }

  @Override
  List<String> stopSignals() {
    return List.of("TERM", "KILL");
  }
}
