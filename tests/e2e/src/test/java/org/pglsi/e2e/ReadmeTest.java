package org.pglsi.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Program;

/** What the README shows works, and the manual's links lead somewhere. */
class ReadmeTest extends DatabaseTest {
  private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]+)[^)]*\\)");

  private static List<String> blocks(String language) throws IOException {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(Files.readString(Program.HOME.resolve("README.md")))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  @Test
  void itsCommandsAndStatementsRun(@TempDir Path directory) throws IOException {
    List<String> commands = blocks("sh");
    assertThat(commands).hasSize(2);
    // FreshCloneTest runs the first, and the second runs this.
    assertThat(commands.get(0).lines().map(line -> line.replaceAll(" *#.*", "")))
        .containsExactly("scripts/demo", "scripts/test");

    for (String part : List.of("bin", "data")) {
      Files.createSymbolicLink(directory.resolve(part), Program.HOME.resolve(part));
    }
    Program shell = Program.of("env", "-C", directory, "bash", "-ec", commands.get(1));
    assertThat(shell.in(db.environment()).run().succeeds())
        .contains("171,075", "All answers agree");
    assertThat(directory.resolve("report.html")).content().contains("CREATE INDEX", "<svg");

    db.execute("ALTER TABLE towns RENAME TO cities");
    String rows = db.psql("-c", String.join("", blocks("sql"))).succeeds();
    List<String> window =
        db.sequentialScan("SELECT id, lon, lat FROM cities WHERE location <@ box '(2,48),(3,49)'");
    assertThat(rows.lines()).hasSize(window.size() + 10).containsAll(window).contains("Paris");
  }

  @Test
  void everyLinkedFileExists() throws IOException {
    List<Path> pages = new ArrayList<>(List.of(Program.HOME.resolve("README.md")));
    try (Stream<Path> files = Files.list(Program.HOME.resolve("docs"))) {
      files.filter(file -> file.toString().endsWith(".md")).forEach(pages::add);
    }
    for (Path page : pages) {
      assertThat(LINK.matcher(Files.readString(page)).results().map(link -> link.group(1)))
          .allSatisfy(target -> assertThat(page.resolveSibling(target)).as("in %s", page).exists());
    }
  }
}
