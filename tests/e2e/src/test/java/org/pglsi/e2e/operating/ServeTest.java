package org.pglsi.e2e.operating;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;

/** The sidecar as its operator sees it. Each test starts it in its own way, and stops it. */
class ServeTest {
  private static final String QUICK = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Dlsi.vector=false";

  private static Sandbox sandbox;

  private int earlierLog;

  @BeforeAll
  static void createSandbox() {
    sandbox = Sandbox.create();
  }

  @AfterAll
  static void removeSandbox() {
    sandbox.close();
  }

  private void restartSidecar(Map<String, String> variables) {
    if (Sandbox.isAlive(sandbox.sidecarPid())) {
      sandbox.stopSidecar();
    }
    earlierLog = sandbox.sidecarLog().length();
    sandbox.command("start").in(variables).run().succeeds();
  }

  private String log() {
    return sandbox.sidecarLog().substring(earlierLog);
  }

  private static HttpResponse<String> get(String url) throws IOException, InterruptedException {
    return HttpClient.newBuilder()
        .proxy(HttpClient.Builder.NO_PROXY)
        .build()
        .send(
            HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofString());
  }

  private static String find(String text, String pattern) {
    assertThat(text).containsPattern(pattern);
    MatchResult match = Pattern.compile(pattern).matcher(text).results().findFirst().orElseThrow();
    return match.group(1);
  }

  private static double sample(String metrics, String series) {
    return Double.parseDouble(find(metrics, "(?m)^" + Pattern.quote(series) + " (.*)$"));
  }

  @Test
  void metricsFollowWhatTheSidecarDoes() throws Exception {
    restartSidecar(Map.of("LSI_METRICS_PORT", "0", "LSI_LOG_LEVEL", "debug"));
    patiently().until(() -> log().contains("Metrics are at"));
    String url = find(log(), "Metrics are at (http://127\\.0\\.0\\.1:\\d+/metrics)");
    try (Database db = sandbox.newDatabase()) {
      IndexedTable table = new IndexedTable(db, "spots", "rsmi").createAs("TABLE", "");
      db.execute(table.count(), table.count());
      db.error("CREATE INDEX ON spots USING lisa (at) WITH (colour = 'red')");

      String metrics = get(url).body();
      assertThat(sample(metrics, "lsi_requests_total{type=\"execute\"}")).isEqualTo(2);
      assertThat(sample(metrics, "lsi_pages_read_total"))
          .isPositive()
          .isEqualTo(Double.parseDouble(db.value("SELECT lsi_pages_read()")));
      assertThat(sample(metrics, "lsi_errors_total{sqlstate=\"22023\"}")).isEqualTo(1);
      assertThat(sample(metrics, "lsi_errors_total{sqlstate=\"XX000\"}")).isZero();
      assertThat(sample(metrics, "lsi_builds_total{outcome=\"finished\"}")).isEqualTo(1);
      assertThat(sample(metrics, "lsi_index_entries{kind=\"rsmi\"}")).isEqualTo(1000);
      assertThat(sample(metrics, "lsi_connections_open")).isPositive();
      assertThat(metrics).contains("jvm_memory_used_bytes{", "process_uptime_seconds");

      String manual = Files.readString(Program.HOME.resolve("docs/operating.md"));
      assertThat(metrics.lines().filter(line -> line.startsWith("lsi_")))
          .allSatisfy(line -> assertThat(manual).contains("`" + find(line, "^(\\w+)") + "`"));

      db.execute("DROP TABLE spots");
      String removals = "lsi_upkeep_actions_total{action=\"removal\"}";
      patiently().until(() -> sample(get(url).body(), removals) >= 1);
    }
    assertThat(get(url + "/more").statusCode()).isEqualTo(404);
    assertThat(log())
        .containsPattern("DEBUG .*colour")
        .doesNotContain(sandbox.environment().get("PGPASSWORD"));
  }

  @Test
  void aLifeWithoutMetricsFromStartToSigterm() {
    restartSidecar(Map.of("LSI_JAVA_OPTS", QUICK + " -verbose:class"));
    try (Database db = sandbox.newDatabase()) {
      HeldBuild.prepare(db, HeldBuild.ROWS);
      try (HeldBuild build = new HeldBuild(db, HeldBuild.CREATE)) {
        sandbox.pauseSidecar();
        try {
          build.letGo();
          String progress = "SELECT phase, tuples_total FROM pg_stat_progress_create_index";
          patiently()
              .until(() -> db.rows(progress).contains("building index: training models|20000"));
        } finally {
          sandbox.resumeSidecar();
        }
      }

      try (HeldBuild ignored = new HeldBuild(db, HeldBuild.CREATE.replace("held", "cut"))) {
        sandbox.stopSidecar();
      }
      assertThat(log())
          .containsPattern("Starting lsi \\d+\\.\\d+")
          .containsPattern("Listening on .*socket, with the indexes in .*indexes")
          .containsPattern("Built lisa index .* of 20000 entries")
          .contains("org.pglsi.server.Sidecar source", "Sidecar - Stopped")
          .doesNotContain("io.micrometer", "io.prometheus", " DEBUG ");

      Program.Result status = db.lsi("status");
      assertThat(status.exitCode()).isEqualTo(3);
      assertThat(status.out())
          .contains("The sidecar does not answer")
          .containsPattern("cut +spots +lisa +needs_rebuild")
          .containsPattern("\ncut: .*sidecar");
      db.execute("DROP TABLE spots");
      assertThat(db.lsi("status").exitCode()).isEqualTo(3);
    }
  }
}
