package org.pglsi.e2e.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;

/** Nothing that a database's owner has made runs when a superuser installs or uses pg-lsi there. */
class DatabaseOwnerTest {
  private static final String[] BRIEFLY = {"--queries=3", "--rounds=1", "--warmups=0"};

  @TempDir Path directory;

  @Test
  void theScriptsAndTheCommandsSpringNoTrap() throws IOException {
    try (Database db = ownedDatabase()) {
      db.execute(
          "CREATE SCHEMA gis",
          "GRANT USAGE ON SCHEMA gis TO PUBLIC",
          "CREATE EXTENSION postgis SCHEMA gis");
      Traps.plant(db, owner(db));
      db.close();

      db.lsi("install").succeeds();
      db.execute("BEGIN", "CREATE EXTENSION lsi_postgis");
      assertThat(db.value("SHOW search_path")).isEqualTo("public, pg_catalog, gis");
      db.execute("COMMIT");
      Traps.overloadTheExtension(db, owner(db));
      db.lsi("install").succeeds();

      Path stops = directory.resolve("stops.csv");
      Files.writeString(stops, "name,day,x,y\nQuay,2020-01-01,1,1\nMill,2020-01-02,2,3\n");
      db.lsi("load", stops, "--table", "stops").succeeds();
      db.execute(
          "SET search_path = pg_catalog",
          "CREATE INDEX ON public.stops USING lisa (location)",
          "ALTER TABLE public.stops ADD geom gis.geometry",
          "UPDATE public.stops SET geom = gis.ST_MakePoint(x, y)",
          "CREATE INDEX ON public.stops USING lisa (geom)");
      assertThat(db.lsi("status").succeeds()).contains("\nstops_location_idx ");
      assertThat(db.rows("SELECT state FROM public.lsi_indexes")).containsExactly("ready", "ready");

      assertThat(compare(db, "--build", "--column=location", "--html", directory.resolve("r.html")))
          .contains("All answers agree", "stops_geom_idx", "stops_rsmi");
      assertThat(directory.resolve("r.html")).content().doesNotContain("is not drawn");
      Path own = directory.resolve("own.sql");
      Files.writeString(
          own,
          "SELECT id FROM stops"
              + " WHERE location OPERATOR(pg_catalog.<@) '(0,0),(9,9)'::pg_catalog.box");
      assertThat(compare(db, "--sql", own)).contains("All answers agree");
      assertThat(db.lsi("compare", "stops", "--history").succeeds()).contains("public.stops");

      assertThat(
              db.rows(
                  "SELECT DISTINCT amproc FROM pg_amproc p JOIN pg_proc f ON f.oid = amproc"
                      + " WHERE f.proowner = ?::regrole",
                  owner(db)))
          .isEmpty();
      db.lsi("uninstall", "--cascade").succeeds();
      assertThat(Sandbox.shared().serverLog()).doesNotContain("a trap sprang in " + db.name());
      assertThat(db.psql("-c", "SELECT abs(1)").err()).contains("a trap sprang");
    }
  }

  private static String compare(Database db, Object... options) {
    return Program.lsi("compare", "stops")
        .with((Object[]) BRIEFLY)
        .with(options)
        .in(db.environment())
        .run()
        .succeeds();
  }

  @Test
  void theOwnersSchemaOfOurNameIsRefused() {
    try (Database db = ownedDatabase()) {
      db.execute("CREATE EXTENSION lsi");
      Traps.asOwner(db, owner(db), "CREATE SCHEMA lsi_meta");
      String refusal = "schema lsi_meta belongs to role \"" + owner(db);
      assertThat(db.lsi("install").fails()).contains(refusal);
      assertThat(db.lsi("compare", "--history").fails()).contains(refusal);
    }
  }

  @Test
  void aSuperuserComparesNoIndexThatCallsTheOwnersFunction() {
    try (Database db = ownedDatabase()) {
      db.execute("CREATE EXTENSION lsi");
      Traps.asOwner(
          db,
          owner(db),
          "CREATE TABLE public.t AS SELECT 1::float8 AS x",
          "CREATE FUNCTION public.place(x float8) RETURNS point IMMUTABLE RETURN point(x, x)",
          "CREATE INDEX ON public.t USING gist (public.place(x))");
      assertThat(db.error("SELECT lsi_compare('t')").getMessage())
          .contains("uses function public.place(double precision)");

      db.execute("SET SESSION AUTHORIZATION " + owner(db));
      assertThat(db.rows("SELECT DISTINCT agrees FROM lsi_compare('t', queries => 1, rounds => 1)"))
          .containsExactly("t");
    }
  }

  @Test
  void theComparisonGivesTheSearchPathBackAndRefusesARenamedSchema() {
    try (Database db = ownedDatabase()) {
      db.execute(
          "CREATE EXTENSION lsi",
          "CREATE TABLE t AS SELECT point(1, 1) AS p",
          "CREATE INDEX ON t USING gist (p)",
          "BEGIN",
          "SELECT lsi_compare('t', queries => 1, rounds => 1)");
      assertThat(db.value("SHOW search_path")).isEqualTo("\"$user\", public");
      db.execute("COMMIT");

      Traps.asOwner(
          db,
          owner(db),
          "ALTER SCHEMA public RENAME TO moved",
          "CREATE SCHEMA public",
          "CREATE TYPE public.lsi_compare_contender AS ()",
          "CREATE TYPE public.lsi_compare_workload AS ()");
      db.close();
      assertThat(db.error("SELECT moved.lsi_compare('moved.t')").getMessage()).contains("renamed");
    }
  }

  private static Database ownedDatabase() {
    Database db = Sandbox.shared().newEmptyDatabase();
    db.execute(
        "CREATE ROLE " + owner(db), "ALTER DATABASE " + db.name() + " OWNER TO " + owner(db));
    return db;
  }

  private static String owner(Database db) {
    return db.name() + "_owner";
  }
}
