package org.pglsi.e2e.compare;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;

class DemoTest {
  @Test
  void runsFromAFreshCloneAndAgainWithAFile(@TempDir Path directory) throws IOException {
    Path clone = copyOfTheSources(directory.resolve("a clone"));
    Path sandbox = Files.createTempDirectory("lsi demo");
    // A service of the user's must not divert the demo, which drops and creates tables.
    Map<String, String> environment =
        Map.of("LSI_DEMO_DIR", sandbox.toString(), "PGSERVICE", "no_such_service");
    try {
      String towns = Program.of(clone.resolve("scripts/demo")).in(environment).run().succeeds();
      assertThat(towns)
          .containsSubsequence(
              "Loaded 171,075 rows into cities",
              "FROM lisa_range(",
              "Bellagio",
              "(6 rows)",
              "FROM rsmi_knn(",
              "Kópavogur",
              "(5 rows)",
              "All answers agree.")
          .containsPattern(
              "Workload +cities_gist +cities_spgist( +cities_(fhsie|ifx|lisa|rsmi|sprig)){5}\n")
          .doesNotContain("Warning", "left out");

      Files.writeString(directory.resolve("my stops.csv"), "name,e,n\nQuay,1,1\nMill,2,3\nGap,,\n");
      String stops =
          Program.of(
                  "env",
                  "-C",
                  directory,
                  "a clone/scripts/demo",
                  "my stops.csv",
                  "-x",
                  "e",
                  "-y",
                  "n")
              .in(environment)
              .run()
              .succeeds();
      assertThat(stops).containsSubsequence("3 rows into points", "Mill", "All answers agree.");

      String count = lineAfter(stops, "To open psql:") + " -XAtc 'SELECT count(*) FROM cities'";
      assertThat(Program.of("bash", "-c", count).run().succeeds()).isEqualTo("171075\n");
      long sidecar = Long.parseLong(Files.readString(sandbox.resolve("sidecar.pid")).strip());
      Program.of("bash", "-c", lineAfter(stops, "To stop it:")).run().succeeds();
      assertThat(Sandbox.isAlive(sidecar)).isFalse();
    } finally {
      Program.lsi("sandbox", "stop", "--dir", sandbox).run();
      Program.of("rm", "-rf", sandbox).run().succeeds();
    }
  }

  /** The working tree without anything built; the demo's own build must not disturb other tests. */
  private static Path copyOfTheSources(Path target) throws IOException {
    Files.createDirectory(target);
    String copy =
        "tar -C \"$1\" --exclude=.git --exclude=./build --exclude=target --exclude='*.o'"
            + " --exclude='*.so' --exclude=.deps -c . | tar -C \"$2\" -x";
    Program.of("bash", "-o", "pipefail", "-c", copy, "bash", Program.HOME, target).run().succeeds();
    return target;
  }

  private static String lineAfter(String output, String marker) {
    return output
        .lines()
        .dropWhile(line -> !line.endsWith(marker))
        .skip(1)
        .findFirst()
        .orElseThrow();
  }
}
