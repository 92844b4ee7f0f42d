package org.pglsi.e2e.install;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Server;

/** One installation serves several majors. */
@Tag(Server.TWO_SERVERS)
class SideBySideTest {
  @TempDir Path directory;

  private final Server older = Server.of(System.getenv("LSI_OLD_PG_CONFIG"));
  private final List<Server> servers = List.of(older, Server.TESTED);

  @Test
  void inAPrefix() {
    Path prefix = directory.resolve("prefix");
    Program install = Program.of(Program.HOME.resolve("scripts/install"), "--prefix", prefix);
    for (Server server : servers) {
      install.with("--no-build").in(server.environment()).run().succeeds();
    }
    Program add = new Installation(prefix).lsi("server-files", "add", "--root", directory);
    assertThat(add.in(older.environment()).run().succeeds())
        .contains(library(older))
        .doesNotContain(library(Server.TESTED));
    assertThat(add.in(Map.of("PG_CONFIG", "")).run().succeeds())
        .contains(library(older), library(Server.TESTED));

    install.with("--uninstall").run().succeeds();
    assertThat(Program.of("find", prefix, "!", "-type", "d").run().succeeds()).isEmpty();
  }

  private String library(Server server) {
    return directory + server.config("--pkglibdir") + "/lsi.so";
  }
}
