package org.pglsi.e2e.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Server;

/** A server refuses to load a library that names any symbol which it lacks. */
@Tag(Server.PG15)
class OlderServersTest {
  @Test
  void theLibraryNeedsNothingThatAMinorReleaseAdded() throws IOException {
    String needed =
        Program.of("nm", "--dynamic", "--undefined-only", "--format=just-symbols")
            .with(Server.TESTED.staged() + Server.TESTED.config("--pkglibdir") + "/lsi.so")
            .run()
            .succeeds();
    assertThat(needed.lines())
        .contains("palloc")
        .doesNotContainAnyElementsOf(
            Files.readAllLines(Program.HOME.resolve("packaging/newer-server-symbols")));
  }
}
