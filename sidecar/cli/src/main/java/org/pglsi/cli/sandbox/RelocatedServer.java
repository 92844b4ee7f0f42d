package org.pglsi.cli.sandbox;

import static org.pglsi.cli.sandbox.Shell.quote;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import org.pglsi.cli.files.ServerFiles;

/**
 * For a server that loads extensions from its own directories alone. PostgreSQL finds those from
 * the place of its program, so the sandbox runs a copy of that in a tree of links: to the
 * installation's files, and to the sandbox's extension among them.
 */
final class RelocatedServer {
  private static final Path ROOT = Path.of("/");

  /** Copied, because they resolve links to find their place. pg_ctl runs the postgres beside it. */
  private static final List<String> PROGRAMS = List.of("postgres", "pg_ctl", "pg_config");

  private RelocatedServer() {}

  /**
   * Makes the tree anew, so that it shows what the installation has gained. Returns its postgres.
   */
  static Path make(ServerFiles files, SandboxDirectory directory, Account account)
      throws IOException {
    Path tree = directory.server();
    StringBuilder script = new StringBuilder("rm -rf %s\n".formatted(quote(tree)));
    // A link gives way to a directory before anything is put there, so nothing is written through
    // one.
    for (Path original : directories(files)) {
      String twin = quote(twin(tree, original));
      script.append("rm -f %1$s; mkdir -p %1$s\n".formatted(twin));
      if (Files.isDirectory(original)) {
        script.append(
            "find -H %s -mindepth 1 -maxdepth 1 -exec ln -s -t %s {} +\n"
                .formatted(quote(original), twin));
      }
    }
    for (Path path : files.paths()) {
      script.append(
          "ln -sfn %s %s\n"
              .formatted(quote(directory.extension().resolve(path)), quote(tree.resolve(path))));
    }
    for (String name : PROGRAMS) {
      Path program = files.serverPrograms().resolve(name);
      script.append(
          "cp --remove-destination %s %s\n".formatted(quote(program), quote(twin(tree, program))));
    }
    Shell.run(account.script(script.toString()))
        .orFail(
            "link the server's files into " + tree,
            "Check the free space, and that "
                + account.name()
                + " may read the server's directories.");
    Path postgres = files.serverPrograms().resolve("postgres");
    if (!followsItsProgram(files, tree, account)) {
      Map<Path, Path> moves = new HashMap<>();
      for (Path path : List.of(files.shareDirectory(), files.libraryDirectory())) {
        moves.put(ROOT.resolve(path), tree.resolve(path));
      }
      PaddedPaths.rewrite(postgres, moves, twin(tree, postgres), account);
    }
    return twin(tree, postgres);
  }

  private static boolean followsItsProgram(ServerFiles files, Path tree, Account account)
      throws IOException {
    Path pgConfig = twin(tree, files.serverPrograms().resolve("pg_config"));
    return Shell.run(account.script("exec \"$1\" --sharedir", pgConfig))
        .orFail("run " + pgConfig, "Choose a --dir on a file system that allows programs.")
        .startsWith(tree.toString());
  }

  /**
   * Those that get a file of ours, and all from there up to their common ancestor; parents first.
   */
  private static SortedSet<Path> directories(ServerFiles files) throws IOException {
    SortedSet<Path> holders = new TreeSet<>(List.of(files.serverPrograms()));
    for (Path path : files.paths()) {
      holders.add(ROOT.resolve(path).resolveSibling(""));
    }
    SortedSet<Path> all = new TreeSet<>();
    for (Path holder : holders) {
      for (Path step = holder; step != null; step = step.getParent()) {
        all.add(step);
        Path ancestor = step;
        if (holders.stream().allMatch(other -> other.startsWith(ancestor))) {
          break;
        }
      }
    }
    return all;
  }

  private static Path twin(Path tree, Path original) {
    return tree.resolve(ROOT.relativize(original));
  }
}
