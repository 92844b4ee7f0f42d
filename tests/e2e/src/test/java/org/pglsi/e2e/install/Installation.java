package org.pglsi.e2e.install;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipInputStream;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.testing.Seeds;

/** An installed tree, whichever way it came. */
record Installation(Path prefix) {
  /** These processes live for seconds, and would spend them on optimizing their code. */
  static final Map<String, String> QUICK_JAVA =
      Map.of("LSI_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Dlsi.vector=false");

  Program lsi(Object... arguments) {
    return Program.of(prefix.resolve("bin/lsi")).with(arguments).in(QUICK_JAVA);
  }

  Sandbox sandbox(Path directory, String... settings) {
    return Sandbox.create(lsi(), directory, settings);
  }

  Path unit() {
    return prefix.resolve("lib/systemd/system/pg-lsi@.service");
  }

  /** The program that the unit starts. */
  String serviceProgram() throws IOException {
    return Files.readString(unit()).replaceAll("(?s).*\nExecStart=\"([^\"]+)\" %i .*", "$1");
  }

  /** It has completion, credits every library, and does not tell where it was built. */
  void assertFitToHandOut(FreshClone source) throws IOException {
    assertThat(source.path()).doesNotExist();
    String complete = "source \"$1\"/share/bash-completion/completions/lsi && complete -p lsi";
    assertThat(Program.of("bash", "-c", complete, "bash", prefix).run().succeeds()).contains("-F");

    String copyright = Files.readString(prefix.resolve("share/doc/pg-lsi/copyright"));
    try (Stream<Path> paths = Files.walk(prefix)) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        String name = file.getFileName().toString();
        if (name.endsWith(".jar") && !name.startsWith("lsi")) {
          assertThat(copyright.contains("*/" + name))
              .as("packaging/copyright lists %s", name)
              .isTrue();
        } else {
          assertThat(content(file).contains(source.path().toString()))
              .as("%s names the clone", file)
              .isFalse();
        }
      }
    }
  }

  private static String content(Path file) throws IOException {
    if (!file.toString().endsWith(".jar")) {
      return Files.readString(file, ISO_8859_1);
    }
    StringBuilder entries = new StringBuilder();
    try (ZipInputStream jar = new ZipInputStream(Files.newInputStream(file))) {
      while (jar.getNextEntry() != null) {
        entries.append(new String(jar.readAllBytes(), ISO_8859_1));
      }
    }
    return entries.toString();
  }

  /** The main job. The oracle's queries run before the table has an index. */
  static void assertAnswers(Program psql) {
    String window = "box '(0.2,0.3),(0.4,0.6)'";
    String origin = "point(0.7, 0.1)";
    String scanned =
        run(
            psql,
            "DO $$BEGIN EXECUTE '" + Seeds.setseed(0.5) + "'; END$$",
            "CREATE TABLE spots AS SELECT id, point(random(), random()) AS location"
                + " FROM generate_series(1, 2000) id",
            "SELECT id FROM spots WHERE location <@ " + window + " ORDER BY id",
            "SELECT id FROM spots ORDER BY location <-> " + origin + " LIMIT 10");
    String indexed =
        run(
            psql,
            "ALTER TABLE spots ADD PRIMARY KEY (id)",
            "CREATE INDEX ON spots USING lisa (location) INCLUDE (id)",
            "CREATE INDEX ON spots USING rsmi (location) INCLUDE (id)",
            "SELECT id FROM lisa_range('spots', " + window + ") ORDER BY id",
            "SELECT id FROM rsmi_knn('spots', " + origin + ", 10) ORDER BY distance");
    assertThat(scanned.lines()).hasSizeGreaterThan(50);
    assertThat(indexed).isEqualTo(scanned);
  }

  private static String run(Program psql, String... statements) {
    Program session = psql;
    for (String statement : statements) {
      session = session.with("-c", statement);
    }
    return session.run().succeeds();
  }
}
