package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.pglsi.cli.error.CommandException;

/**
 * The account that owns a sandbox: the caller's, unless that is root, which PostgreSQL refuses.
 * Files in the sandbox are written and signals sent as this account, so that nothing in its
 * directory can steer root to another file or process.
 *
 * @param prefix the words that run a program as the account; none for the caller's own
 */
record Account(String name, int uid, int gid, List<String> prefix) {
  private static final List<String> KEPT_VARIABLES =
      List.of(
          "PATH", "TZ", "LD_LIBRARY_PATH", "LSI_JAVA_OPTS", "LSI_LOG_LEVEL", "LSI_METRICS_PORT");

  static Account forCaller() throws IOException {
    int caller = id("-u");
    if (caller != 0) {
      return new Account(System.getProperty("user.name"), caller, id("-g"), List.of());
    }
    String name =
        Shell.run(new ProcessBuilder("id", "postgres")).succeeded() ? "postgres" : "nobody";
    int uid = id("-u", name);
    int gid = id("-g", name);
    return new Account(
        name, uid, gid, List.of("setpriv", "--reuid=" + uid, "--regid=" + gid, "--clear-groups"));
  }

  boolean isCaller() {
    return prefix.isEmpty();
  }

  /** This account, with all of {@code directories} in its reach even under a closed ancestor. */
  Account reaching(List<Path> directories) throws IOException {
    if (isCaller()) {
      return this;
    }
    List<String> words = new ArrayList<>(MountNamespace.prefix(this, directories));
    words.addAll(prefix);
    return new Account(name, uid, gid, words);
  }

  /** A sh script with its arguments. Each step execs the next, so all share one process id. */
  ProcessBuilder script(String script, Object... arguments) {
    List<String> words = new ArrayList<>(prefix);
    words.addAll(List.of("sh", "-ec", "umask 077; " + script, "sh"));
    for (Object argument : arguments) {
      words.add(argument.toString());
    }
    ProcessBuilder builder = new ProcessBuilder(words).directory(Path.of("/").toFile());
    Map<String, String> environment = builder.environment();
    environment.keySet().retainAll(KEPT_VARIABLES);
    environment.put("LC_ALL", "C.UTF-8");
    return builder;
  }

  /** Replaces a file in one step. */
  void write(Path file, String text) throws IOException {
    change(Shell.run(script("cat >\"$1.new\"; mv -f \"$1.new\" \"$1\"", file), text), file);
  }

  /** Copies a file that the caller can read to an executable one, making its directory. */
  void copy(Path source, Path target) throws IOException {
    ProcessBuilder copy =
        script(
            "mkdir -p \"$2\"; cat >\"$1\"; chmod 700 \"$1\"", target, target.resolveSibling("."));
    change(
        Shell.finish(copy.redirectInput(source.toFile()).redirectErrorStream(true).start()),
        target);
  }

  /** Removes a file or a tree, if it is there. */
  void remove(Path path) throws IOException {
    change(Shell.run(script("rm -rf \"$1\"", path)), path);
  }

  private void change(Shell.Outcome outcome, Path path) {
    outcome.orFail(
        "change " + path, "Check the free space, and that " + name + " may write there.");
  }

  private static int id(String... arguments) throws IOException {
    ProcessBuilder id = new ProcessBuilder("id");
    id.command().addAll(List.of(arguments));
    Shell.Outcome outcome = Shell.run(id);
    if (!outcome.succeeded()) {
      throw new CommandException(
          "no account to run the sandbox as: " + outcome.output(), "Run it as an ordinary user.");
    }
    return Integer.parseUnsignedInt(outcome.output());
  }
}
