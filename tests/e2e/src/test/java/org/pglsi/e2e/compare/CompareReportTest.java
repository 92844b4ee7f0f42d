package org.pglsi.e2e.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Program;

/** The page, the indexes built for a run, and the runs that are kept. */
class CompareReportTest extends DatabaseTest {
  private static final String TABLE = "\"<img src=t>'\"\"{}?\"";
  private static final String COLUMN = "\"</style><script>c()\"\"'\"";
  private static final String INDEX = "\"<iframe src='i'>&amp;\"\"\"";

  @Test
  void buildsDrawsAndKeepsARunWhoseNamesStayText(@TempDir Path directory) throws IOException {
    db.lsi("install").succeeds();
    db.execute(
        "CREATE TABLE %s AS SELECT i AS \"<u>\", point(sin(i), cos(i * i)) AS %s"
                .formatted(TABLE, COLUMN)
            + " FROM generate_series(1, 3000) i",
        "CREATE INDEX %s ON %s USING lisa (%s) INCLUDE (\"<u>\")".formatted(INDEX, TABLE, COLUMN),
        "VACUUM ANALYZE " + TABLE);
    Path page = directory.resolve("page.html");

    Program.Result result = compare(TABLE, "--build", "--html", page).run();

    assertThat(result.succeeds()).contains("Built in", INDEX).endsWith("All answers agree.\n");
    assertThat(result.err()).contains("SHARE lock", "Kept as run");
    assertThat(indexesOf(TABLE)).containsExactly(INDEX);

    // One stray image shows that the browser would tell of an error or a request.
    Path probed = directory.resolve("probed.html");
    Files.writeString(probed, Files.readString(page) + "<embed src='stray.png'>");
    Chromium browser = Chromium.open(probed, directory.resolve("profile"));
    assertThat(browser.console()).isNotEmpty().allMatch(line -> line.contains("stray.png"));
    assertThat(browser.dom())
        .contains(asText(TABLE), asText(COLUMN), asText(INDEX), asText("INCLUDE (\"<u>\")"))
        .contains("Build time", "3,000 locations", " shards", " blocks", " clusters")
        .containsPattern("\\d columns?\\b")
        .contains("What LISA", "What RSMI", "What SPRIG+", "What IF-X", "What FHSIE")
        .doesNotContain("<img", "<script", "<iframe", "<u>", "url(", "@import")
        .doesNotContainPattern("href=\"(?!#|data:,)");

    String statement =
        db.value(
            "SELECT result #>> '{recommendations,0,statement}' FROM lsi_meta.comparisons"
                + " WHERE table_name = ?",
            "public." + TABLE);
    assertThat(result.out()).contains(statement);
    assertThat(browser.dom()).contains("<pre>" + asText(statement) + "</pre>");
    db.execute("DROP INDEX " + INDEX, statement);
    assertThat(indexesOf(TABLE)).hasSize(1);
    assertThat(db.lsi("compare", "--history", TABLE).succeeds())
        .hasLineCount(2)
        .contains("public." + TABLE, "Use ", "All answers agree.");
  }

  @Test
  void anInterruptLeavesNoIndexAndNoLock(@TempDir Path directory)
      throws IOException, InterruptedException {
    Tables.create(db, "halted");
    Path sql = Files.writeString(directory.resolve("q.sql"), endless("halted"));
    Process run =
        Program.lsi("compare", "halted", "--build", "--sql", sql)
            .in(db.environment())
            .builder()
            .redirectError(Redirect.DISCARD)
            .start();
    try {
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> db.rows(sessionsWhere("wait_event = 'PgSleep'")).size() == 1);
      assertThat(db.value("SELECT count(*) FROM halted")).isEqualTo("3000");
    } finally {
      run.destroy();
      run.waitFor();
    }
    db.execute("INSERT INTO halted VALUES (0, '(0,0)')");
    assertThat(indexesOf("halted")).containsExactly("halted_pkey");
  }

  @Test
  void anErrorAfterTheBuildsLeavesNoIndex() {
    Tables.create(db, "failed");
    assertThat(compare("failed", "--build", "-k=0").run().fails())
        .containsSubsequence("Built failed_gist", "Built failed_lisa", "cannot compare");
    assertThat(indexesOf("failed")).containsExactly("failed_pkey");
  }

  @Test
  void aReaderRunsOwnQueriesButCannotBuildOrKeep(@TempDir Path directory) throws IOException {
    Tables.create(db, "shared", "gist", "ifx");
    String role = db.name() + "_reader";
    db.execute("CREATE ROLE " + role, "GRANT SELECT ON shared TO " + role);
    Path sql = directory.resolve("q.sql");
    Files.writeString(sql, "SELECT id, ';' FROM shared WHERE location <@ box '(0,0),(.1,.1)';");

    Program.Result result =
        Program.lsi("compare", "shared", "--sql", sql, "--queries=5", "--warmups=1")
            .in(db.environment())
            .in(Map.of("PGOPTIONS", "-c role=" + role))
            .run();

    assertThat(result.succeeds()).containsPattern("Query 1 +[0-9,.]+ \\(1.00x\\) +[0-9,.]+ \\(");
    assertThat(result.err()).hasLineCount(1).startsWith("This run is not kept");
    db.execute("SET ROLE " + role);
    try {
      assertThat(db.error("SELECT lsi_compare_missing('shared', NULL)").getMessage())
          .contains("only the owner");
    } finally {
      db.execute("RESET ROLE");
    }
  }

  private static String endless(String table) {
    return "SELECT pg_sleep(600) FROM " + table + " WHERE location <@ box '(0,0),(1,1)'";
  }

  private static String sessionsWhere(String condition) {
    return "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND " + condition;
  }

  /** As a browser serializes a text node. */
  private static String asText(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  private List<String> indexesOf(String table) {
    return db.rows(
        "SELECT indexrelid::regclass FROM pg_index WHERE indrelid = ?::text::regclass", table);
  }

  private Program compare(Object... arguments) {
    return Program.lsi("compare", "--queries=20", "--rounds=1", "--warmups=0")
        .with("--windows=20", "-k=5", "--heap-windows=50")
        .with(arguments)
        .in(db.environment());
  }
}
