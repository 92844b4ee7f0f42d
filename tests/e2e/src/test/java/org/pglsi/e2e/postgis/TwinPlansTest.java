package org.pglsi.e2e.postgis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.testing.Seeds;

/** Plans under default settings, on twin tables that have GiST alone or one learned kind alone. */
class TwinPlansTest extends PostgisTest {
  private static final String ORIGIN = "ST_Point(10, 10, 4326)";
  private static final String DISTANCE_JOIN =
      "SELECT o.id FROM depots d JOIN {t} o ON ST_DWithin(o.geom, d.geom, 0.02)";

  private record Plan(String text) {
    double cost() {
      Matcher total = Pattern.compile("cost=[\\d.]+\\.\\.([\\d.]+)").matcher(text);
      assertThat(total.find()).isTrue();
      return Double.parseDouble(total.group(1));
    }

    /** The tables that are read whole. */
    List<String> scanned() {
      return Pattern.compile("Seq Scan on ([a-z]+)")
          .matcher(text)
          .results()
          .map(found -> found.group(1))
          .toList();
    }
  }

  @BeforeAll
  void createTwins() {
    String points =
        """
        SELECT id, ST_Point(x, y, 4326)::geometry(Point, 4326) AS geom,
               ST_Point(x, y, 4326)::geography(Point) AS geog
        FROM (SELECT i, 20 * random(), 20 * random() FROM generate_series(1, %d) i) r(id, x, y)""";
    db.execute(
        Seeds.setseed(0.5),
        "CREATE TABLE depots AS " + points.formatted(1700),
        "CREATE TABLE counties AS SELECT id, ST_Buffer(geom, 0.1, 2) AS geom FROM depots",
        "CREATE INDEX ON depots USING gist (geom)",
        "CREATE INDEX ON depots USING gist (geog)",
        "CREATE INDEX ON counties USING gist (geom)",
        "CREATE TABLE source AS " + points.formatted(30_000),
        "VACUUM ANALYZE depots, counties");
    Stream.concat(Stream.of("gist"), Kinds.all().stream())
        .forEach(
            kind ->
                db.execute(
                    "CREATE TABLE orders_%s AS TABLE source".formatted(kind),
                    "CREATE INDEX ON orders_%1$s USING %1$s (geom)".formatted(kind),
                    "CREATE INDEX ON orders_%1$s USING %1$s (geog)".formatted(kind),
                    "VACUUM ANALYZE orders_" + kind));
  }

  private Plan plan(String query, String kind) {
    return new Plan(
        String.join("\n", db.rows("EXPLAIN " + query.replace("{t}", "orders_" + kind))));
  }

  /** Hands over each kind's plan and GiST's, at both usual costs of a page. */
  private void compare(String query, BiConsumer<Plan, Plan> check) {
    for (String pageCost : List.of("1.1", "DEFAULT")) {
      db.execute("SET random_page_cost = " + pageCost);
      Plan gist = plan(query, "gist");
      Kinds.all().forEach(kind -> check.accept(plan(query, kind), gist));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        DISTANCE_JOIN,
        "SELECT o.id FROM depots d JOIN {t} o ON ST_DWithin(o.geog, d.geog, 2000)",
        "SELECT c.id, count(*) FROM counties c JOIN {t} o ON ST_Intersects(c.geom, o.geom) GROUP BY 1",
        "SELECT c.id, count(*) FROM counties c JOIN {t} o ON ST_Contains(c.geom, o.geom) GROUP BY 1",
        "SELECT c.id, count(*) FROM counties c JOIN {t} o ON c.geom && o.geom GROUP BY 1",
        "SELECT n.id FROM depots d, LATERAL (SELECT id FROM {t} ORDER BY geom <-> d.geom LIMIT 5) n",
        """
        SELECT n.id FROM depots d,
        LATERAL (SELECT id FROM {t} WHERE ST_DWithin(geom, d.geom, 1) ORDER BY geom <-> d.geom LIMIT 5) n"""
      })
  void aJoinReadsNoMoreTablesWholeAndCostsNoMore(String query) {
    compare(
        query,
        (ours, gist) -> {
          assertThat(ours.scanned()).as("%s\n%s", ours, gist).isEqualTo(gist.scanned());
          assertThat(ours.cost()).as("%s\n%s", ours, gist).isLessThan(1.02 * gist.cost());
        });
  }

  @Test
  void aJoinPrefersTheLearnedIndexToGistOnOneTable() {
    db.execute("BEGIN", "CREATE INDEX rival ON orders_sprig USING gist (geom)");
    assertThat(plan(DISTANCE_JOIN, "sprig").text())
        .contains("Seq Scan on depots", "orders_sprig_geom_idx")
        .doesNotContain("rival");
    db.execute("ROLLBACK");
  }

  /** Each finds about 5,000 rows, which takes less time than starting the compiler. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "ST_DWithin(geom, %s, 4.6)",
        "ST_Within(geom, ST_Buffer(%s, 4.6))",
        "ST_DWithin(geog, %s::geography, 500000)"
      })
  void aRadiusSearchIsNotCompiled(String condition) {
    double threshold = Double.parseDouble(db.value("SHOW jit_above_cost"));
    compare(
        "SELECT id FROM {t} WHERE " + condition.formatted(ORIGIN),
        (ours, gist) -> {
          assertThat(ours.scanned()).as(ours.text()).isEmpty();
          assertThat(ours.cost()).as(ours.text()).isLessThan(threshold / 5);
        });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "WHERE geom << ST_Point(0.1, 0, 4326)",
        "WHERE geom |>> ST_Point(0, 19.9, 4326)",
        "WHERE geom <-> %1$s < 0.1 ORDER BY geom <-> %1$s LIMIT 100",
        "WHERE geog <-> %1$s::geography <= 10000 ORDER BY geog <-> %1$s::geography LIMIT 100",
        "ORDER BY geom <#> %s LIMIT 5",
        "ORDER BY geom <-> %s, geom <-> ST_Point(0, 0, 4326) LIMIT 5",
        "ORDER BY geom <-> %s, id LIMIT 5",
        "ORDER BY geom <-> 'SRID=4326;LINESTRING(-5 7,25 7)' LIMIT 5",
        "ORDER BY geom <-> 'SRID=4326;POLYGON((1 22,19 22,10 40,1 22))' LIMIT 5",
        "ORDER BY geog <-> 'LINESTRING(-5 0,25 0)' LIMIT 5"
      })
  void aSmallResultReadsLittleOfTheIndex(String clauses) {
    String query = "SELECT id FROM {t} " + clauses.formatted(ORIGIN);
    List<String> expected = db.sequentialScan(query.replace("{t}", "source"));
    for (String kind : Kinds.all()) {
      String ours = query.replace("{t}", "orders_" + kind);
      assertThat(plan(query, kind).scanned()).as(kind).isEmpty();
      assertThat(db.rows(ours)).isNotEmpty().containsExactlyInAnyOrderElementsOf(expected);
      long whole =
          pagesReadBy(
              "SELECT * FROM %s_range('%s', box '(0,0),(20,20)')"
                  .formatted(kind, "orders_" + kind + "_geom_idx"));
      assertThat(pagesReadBy(ours)).as(kind).isBetween(1L, whole / 3);
    }
  }

  private long pagesReadBy(String query) {
    long before = Long.parseLong(db.value("SELECT lsi_pages_read()"));
    db.rows("SELECT count(*) FROM (" + query + ") q");
    return Long.parseLong(db.value("SELECT lsi_pages_read()")) - before;
  }
}
