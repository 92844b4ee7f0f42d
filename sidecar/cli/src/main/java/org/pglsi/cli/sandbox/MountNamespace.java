package org.pglsi.cli.sandbox;

import static org.pglsi.cli.sandbox.Shell.quote;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.pglsi.cli.error.CommandException;

/**
 * Lets root's sandbox lie under a directory that its account cannot enter, such as /root, without
 * changing anyone's permissions. In a mount namespace of the program's own, an empty file system
 * covers the closed ancestor, and only the wanted directories are bound back, at the same paths.
 */
final class MountNamespace {
  private MountNamespace() {}

  /** The words that run a program in such a namespace; none if nothing is out of reach. */
  static List<String> prefix(Account account, List<Path> directories) throws IOException {
    Map<Path, Path> closedAncestors = new LinkedHashMap<>();
    for (Path directory : directories) {
      closedAncestor(account, directory).ifPresent(top -> closedAncestors.put(directory, top));
    }
    if (closedAncestors.isEmpty()) {
      return List.of();
    }
    List<String> prefix = List.of("unshare", "--mount", "sh", "-ec", script(closedAncestors), "sh");
    List<String> trial = new ArrayList<>(prefix);
    trial.add("true");
    Shell.Outcome outcome = Shell.run(new ProcessBuilder(trial));
    if (!outcome.succeeded()) {
      Map.Entry<Path, Path> first = closedAncestors.entrySet().iterator().next();
      throw new CommandException(
          "the sandbox runs as %s, who cannot enter %s to reach %s, and a private mount failed: %s"
              .formatted(account.name(), first.getValue(), first.getKey(), outcome.output()),
          "Use a directory outside %s, such as one in /var/tmp, or run as an ordinary user."
              .formatted(first.getValue()));
    }
    return prefix;
  }

  private static String script(Map<Path, Path> closedAncestors) {
    // Descriptors from 3 up keep hold of the directories while their paths are covered.
    StringBuilder open = new StringBuilder("umask 022\n");
    StringBuilder bind = new StringBuilder();
    int descriptor = 3;
    for (Path directory : closedAncestors.keySet()) {
      String path = quote(directory);
      open.append("exec %d<%s\n".formatted(descriptor, path));
      bind.append("mkdir -p %s\n".formatted(path));
      bind.append("mount -n -c --rbind /proc/self/fd/%d %s\n".formatted(descriptor, path));
      bind.append("exec %d<&-\n".formatted(descriptor));
      descriptor++;
    }
    for (Path top : new LinkedHashSet<>(closedAncestors.values())) {
      open.append("mount -n -t tmpfs -o mode=755 lsi %s\n".formatted(quote(top)));
    }
    return open.append(bind).append("exec \"$@\"").toString();
  }

  /** The topmost ancestor that the account cannot enter. */
  private static Optional<Path> closedAncestor(Account account, Path directory) throws IOException {
    Path closed = null;
    for (Path ancestor = directory.getParent(); ancestor != null; ancestor = ancestor.getParent()) {
      String answer =
          Shell.run(account.script("test -x \"$1\" || echo closed", ancestor))
              .orFail("run programs as " + account.name(), "Run the sandbox as an ordinary user.");
      if (answer.isEmpty()) {
        break;
      }
      closed = ancestor;
    }
    return Optional.ofNullable(closed);
  }
}
