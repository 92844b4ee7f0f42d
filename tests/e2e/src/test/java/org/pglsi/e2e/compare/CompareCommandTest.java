package org.pglsi.e2e.compare;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.testing.Seeds;

class CompareCommandTest extends DatabaseTest {
  @Test
  void printsTablesAndWritesJson(@TempDir Path directory) throws IOException {
    Tables.create(db, "places", "lisa", "gist");
    db.execute("CREATE INDEX boxes ON places USING gist (box(location))");
    Path json = directory.resolve("out.json");

    assertThat(compare("places", "--json", json).succeeds())
        .containsPattern("Workload +places_gist +places_lisa\n")
        .containsPattern("Nearest 5 +[0-9,.]+ \\(1.00x\\) +[0-9,.]+ \\([0-9.]+x\\)\n")
        .containsPattern("places_lisa +lisa +.*lisa_count.* [0-9,.]+ [KM]iB\n")
        .contains("boxes is left out: its key is (box)")
        .endsWith("All answers agree.\n");
    assertThat(
            db.value(
                "SELECT j ->> 'format_version', j ->> 'table', j #>> '{left_out,0,index_name}',"
                    + " count(*), bool_and(m.agrees AND m.micros > 0 AND m.queries = 60)"
                    + " FROM CAST(? AS jsonb) j,"
                    + " jsonb_populate_recordset(NULL::lsi_comparison, j -> 'measurements') m"
                    + " GROUP BY j",
                Files.readString(json)))
        .isEqualTo("1|places|boxes|8|t");
  }

  @Test
  void namesStayTextInMarkdown() {
    db.execute(
        "CREATE TABLE \"my 'points'\" AS SELECT point(i, i) FROM generate_series(1, 99) i",
        "CREATE INDEX \"<b>|\" ON \"my 'points'\" USING rsmi (point)");
    assertThat(compare("my 'points'", "--markdown").succeeds())
        .contains("| Workload | \"\\<b\\>\\|\" |\n|---|---:|\n", "Warning: ", "Run VACUUM ANALYZE");
  }

  @Test
  void exitsWithThreeWhenAnswersDiffer() {
    Tables.createWithWrongIndex(db, "moved", "spgist", "gist");
    Program.Result result = compare("moved");
    assertThat(result.exitCode()).isEqualTo(3);
    assertThat(result.out())
        .contains("WRONG", "moved_stale (Nearest 5): differs from a sequential scan for origin (")
        .endsWith("The answers DIFFER.\n");
  }

  @Test
  void exitsWithFourWhenAPlanIsWrong() {
    Tables.createWithUnorderedIndex(db, "partly");
    Program.Result result = compare("partly");
    assertThat(result.exitCode()).isEqualTo(4);
    assertThat(result.out()).contains("partly_unordered (Nearest 5): not measured: the planner");
  }

  @Test
  void failuresNameCauseAndRemedy(@TempDir Path directory) {
    db.execute("CREATE TABLE bare (p point)");
    assertThat(compare("bare").fails()).contains("no spatial index", "CREATE INDEX");
    assertThat(compare("absent").fails()).contains("absent does not exist");
    assertThat(compare("bare", "--json", directory.resolve("no/out.json")).fails())
        .contains("cannot write");
    try (Database empty = Sandbox.shared().newEmptyDatabase()) {
      assertThat(empty.lsi("compare", "bare").fails()).contains("not installed", "lsi install");
    }
  }

  private Program.Result compare(Object... arguments) {
    return Program.lsi(
            "compare",
            "--queries=60",
            "--rounds=1",
            "--warmups=1",
            "--seed=" + Math.floorMod(Seeds.of(1), 1_000_000))
        .with("--windows=20", "-k=5", "--heap-windows=50")
        .with(arguments)
        .in(db.environment())
        .run();
  }
}
