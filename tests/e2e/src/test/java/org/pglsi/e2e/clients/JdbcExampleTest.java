package org.pglsi.e2e.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.testing.Seeds;

/** Runs the jar of examples/jdbc as its users do. */
class JdbcExampleTest {
  private static final String INDEX =
      "CREATE INDEX cities_lisa ON cities USING lisa (location) INCLUDE (id)";

  /** A file that the test's own data directory does not have. */
  private static final String NO_SOCKET = "lsi.socket=absent";

  private static final String OUTLINE =
      "location <@ polygon '(1.5,48.25),(3.25,48.25),(3.5,49),(2.5,49.5),(1.5,49)'";
  private static final String HOLE =
      "location[0] > 2.25 AND location[0] < 2.5 AND location[1] > 48.75 AND location[1] < 49";

  /** One for each test, because dropping a table could deadlock with its rebuild. */
  private final Database db = Sandbox.shared().newDatabase();

  /** Coordinates are multiples of 1/1024, which Java and PostgreSQL print alike. */
  @BeforeEach
  void load() {
    db.execute(
        "CREATE TABLE cities (id int PRIMARY KEY, name text, location point)",
        Seeds.setseed(0.5),
        """
        INSERT INTO cities
        SELECT i, 'town ' || i,
               point(floor(random() * 8192) / 1024, 45 + floor(random() * 8192) / 1024)
        FROM generate_series(1, 10000) i""",
        """
        INSERT INTO cities VALUES (-1, 'on the outline', '(3,49.25)'), (-2, 'on the hole', '(2.25,48.875)'),
          (-3, 'in the hole', '(2.375,48.875)'), (-4, 'L''Haÿ', '(2,48)'), (-5, 'nowhere', NULL)""",
        "VACUUM ANALYZE cities");
  }

  @AfterEach
  void disconnect() {
    db.close();
  }

  @Test
  void answersAllThreeQueriesFromTheIndex() {
    db.execute(INDEX);
    assertThat(runAndCompare("").err()).doesNotContain("without the index");
    // A backend reports its counts as it ends.
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(
            () ->
                assertThat(
                        db.value(
                            "SELECT idx_scan FROM pg_stat_user_indexes"
                                + " WHERE indexrelname = 'cities_lisa'"))
                    .isEqualTo("3"));
  }

  @Test
  void answersTheSameWithoutTheSidecar() {
    db.execute(INDEX);
    assertThat(runAndCompare("?options=-c%20" + NO_SOCKET).err())
        .contains("without the index, after SQLSTATE HV00N");
  }

  @Test
  void answersTheSameWhileTheIndexNeedsARebuild() {
    try (Database holder = db.newSession();
        Database builder = db.newSession()) {
      // This lock admits CREATE INDEX, and holds off the sidecar's REINDEX CONCURRENTLY.
      holder.execute("BEGIN", "LOCK TABLE cities IN SHARE MODE");
      builder.execute("SET " + NO_SOCKET, INDEX);
      assertThat(runAndCompare("").err()).contains("without the index, after SQLSTATE 55000");
    }
  }

  private Program.Result runAndCompare(String parameters) {
    Map<String, String> env = db.environment();
    String url =
        "jdbc:postgresql://%s:%s/%s".formatted(env.get("PGHOST"), env.get("PGPORT"), db.name());
    Program.Result result =
        Program.of(Path.of(System.getProperty("java.home"), "bin/java"), "-XX:TieredStopAtLevel=1")
            .with("-jar", Program.HOME.resolve("examples/jdbc/target/example.jar"))
            .with(url + parameters)
            .in(env)
            .run();
    String output = result.succeeds();

    assertThat(printed(output, "window"))
        .hasSizeGreaterThan(100)
        .containsExactlyInAnyOrderElementsOf(expected("WHERE location <@ box '(2,48),(3,49)'"));
    assertThat(printed(output, "polygon"))
        .anyMatch(line -> line.contains("on the outline"))
        .anyMatch(line -> line.contains("on the hole"))
        .noneMatch(line -> line.contains("in the hole"))
        .containsExactlyInAnyOrderElementsOf(
            expected("WHERE " + OUTLINE + " AND NOT (" + HOLE + ")"));
    assertThat(printed(output, "nearest"))
        .isEqualTo(expected("ORDER BY location <-> point(2.35, 48.85) LIMIT 10"));
    return result;
  }

  private static List<String> printed(String output, String query) {
    return output
        .lines()
        .filter(line -> line.startsWith(query + "\t"))
        .map(line -> line.substring(query.length() + 1).replace('\t', '|'))
        .toList();
  }

  private List<String> expected(String clauses) {
    return db.sequentialScan(
        "SELECT id, name, format('POINT (%s %s)', location[0], location[1]) FROM cities "
            + clauses);
  }
}
