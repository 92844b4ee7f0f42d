package org.pglsi.e2e.install;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.pglsi.e2e.harness.Program;

/** A clone of a repository that holds the working tree, uncommitted changes included. */
final class FreshClone {
  private final Path origin;
  private final Path clone;
  private final Path packages;
  private final Path prefix;

  FreshClone(Path directory) throws IOException {
    // Root's sandboxes and clusters run under another account.
    Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxr-xr-x"));
    origin = Files.createDirectory(directory.resolve("origin"));
    clone = directory.resolve("a clone");
    packages = directory.resolve("packages");
    prefix = directory.resolve("a 100% prefix & more");
    // Under a git hook, GIT_DIR and its kin would lead these commands to the developer's
    // repository.
    String script =
        """
        unset $(git rev-parse --local-env-vars)
        tar -C "$1" --exclude=.git --exclude=./build --exclude=target -c . | tar -C "$2" -x
        cd "$2"
        git init -q
        git add -A
        git -c user.name=Test -c user.email=test@example.org commit -qm 'The working tree'
        git clone -q "file://$2" "$3"
        """;
    Program.of("bash", "-eo", "pipefail", "-c", script, "bash", Program.HOME, origin, clone)
        .in(Map.of("GIT_CONFIG_GLOBAL", "/dev/null", "GIT_CONFIG_NOSYSTEM", "1"))
        .run()
        .succeeds();
  }

  Path path() {
    return clone;
  }

  Path script(String name) {
    return clone.resolve("scripts").resolve(name);
  }

  /** A script of a checkout in which nothing is built, and which stays. */
  Program unbuiltScript(String name) {
    return Program.of(origin.resolve("scripts").resolve(name));
  }

  /** Where scripts/install has installed. The clone is gone afterwards. */
  Path prefix() {
    installPackAndDelete();
    return prefix;
  }

  /** A file from scripts/package. The clone is gone afterwards. */
  Path artifact(String ending) throws IOException {
    installPackAndDelete();
    try (Stream<Path> files = Files.list(packages)) {
      List<Path> found = files.filter(file -> file.toString().endsWith(ending)).toList();
      assertThat(found).hasSize(1);
      return found.get(0);
    }
  }

  private void installPackAndDelete() {
    if (Files.exists(clone)) {
      Program.of(script("install"), "--prefix", prefix).run().succeeds();
      Program.of(script("package"), "--output", packages, "--no-build").run().succeeds();
      Program.of("rm", "-rf", clone).run().succeeds();
    }
  }
}
