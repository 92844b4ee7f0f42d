package org.pglsi.e2e.upkeep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.upkeep.Observations.createTable;
import static org.pglsi.e2e.upkeep.Observations.eventually;
import static org.pglsi.e2e.upkeep.Observations.insert;

import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Sandbox;

/** A database's owner also owns {@code public}. Nothing of the owner's runs as upkeep's user. */
class OwnersObjectsTest {
  private static final String STATE = "SELECT state, journal_entries FROM %s.lsi_indexes";

  /** Rolling back does not undo it. */
  private static final String NOTE = "pg_catalog.nextval('traps.sprung')";

  private final Sandbox sandbox = Sandbox.shared();
  private final Database db = sandbox.newDatabase();
  private final String owner = db.name() + "_owner";

  @BeforeEach
  void giveTheDatabaseAway() {
    db.execute(
        "CREATE ROLE " + owner,
        "ALTER DATABASE " + db.name() + " OWNER TO " + owner,
        "SET ROLE " + owner,
        "CREATE SCHEMA traps CREATE SEQUENCE sprung");
    createTable(db, "traps.spots");
    db.execute("CREATE INDEX ON traps.spots USING lisa (at)");
  }

  @AfterEach
  void close() {
    db.close();
  }

  /** A build that cannot reach the sidecar leaves the index for upkeep to rebuild. */
  private void spoilIndex() {
    db.execute(
        "RESET ROLE",
        "SET lsi.socket = '" + sandbox.directory().resolve("absent") + "'",
        "REINDEX TABLE traps.spots",
        "RESET lsi.socket");
  }

  private static String procedure(String signature) {
    return "CREATE PROCEDURE public.%s LANGUAGE plpgsql AS $$ BEGIN PERFORM %s; END $$"
        .formatted(signature, NOTE);
  }

  private static String function(String signature) {
    return "CREATE FUNCTION public.%s LANGUAGE plpgsql AS $$ BEGIN PERFORM %s; RETURN NULL; END $$"
        .formatted(signature, NOTE);
  }

  private void assertNoTrapHasRun() {
    assertThat(db.value("SELECT is_called FROM traps.sprung")).isEqualTo("f");
  }

  @Test
  void namesakesAndTheDatabasesSettingsChangeNothing() {
    for (String type : List.of("oid", "bigint", "integer", "text", "anyelement")) {
      db.execute(
          procedure("lsi_rebuild(" + type + ")"),
          function("lsi_catch_up(" + type + ", boolean) RETURNS bigint"));
    }
    db.execute(
        function("current_database() RETURNS name"),
        function("has_schema_privilege(oid, text) RETURNS boolean"),
        function("equal(oid, oid) RETURNS boolean"),
        "CREATE OPERATOR public.= (LEFTARG = oid, RIGHTARG = oid, FUNCTION = public.equal)");
    for (String setting :
        List.of(
            "search_path = public, pg_catalog",
            "role = " + owner,
            "application_name = other",
            "standard_conforming_strings = off",
            "default_transaction_read_only = on")) {
      db.execute("ALTER DATABASE " + db.name() + " SET " + setting);
    }
    // Older minor releases lack this one, which would keep upkeep from the extension's views.
    db.rows("SELECT name FROM pg_settings WHERE name = 'restrict_nonsystem_relation_kind'")
        .forEach(
            name -> db.execute("ALTER DATABASE %s SET %s = 'view'".formatted(db.name(), name)));
    db.execute("RESET ROLE");
    db.rows(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
            + " WHERE datname = ? AND pid <> pg_backend_pid()",
        db.name());
    spoilIndex();
    eventually(db, "SELECT state = 'ready' OR is_called FROM lsi_indexes, traps.sprung", "t");
    assertNoTrapHasRun();
    db.execute(insert("traps.spots", 5));
    eventually(db, "SELECT pending FROM lsi_survey()", "0");
    assertNoTrapHasRun();
  }

  /** Upkeep reads {@code pg_stat_activity} between learning the schema's name and using it. */
  @Test
  void aSchemaThatIsSwappedBetweenTwoStatementsIsRefused() {
    try (Database swapper = db.newSession()) {
      swapper.execute(
          "BEGIN",
          // LOCK would also take the catalogs under the view, which all databases share.
          "ALTER VIEW pg_catalog.pg_stat_activity RESET (security_barrier)",
          "SET LOCAL ROLE " + owner,
          "ALTER SCHEMA public RENAME TO moved",
          "CREATE SCHEMA public",
          procedure("lsi_rebuild(regclass)"));
      spoilIndex();
      swapper.execute(
          """
          SET LOCAL statement_timeout = '1min';
          DO $$ BEGIN
            WHILE NOT EXISTS (SELECT FROM pg_locks WHERE NOT granted
                AND database = (SELECT oid FROM pg_database WHERE datname = current_database())) LOOP
              PERFORM pg_sleep(0.002);
            END LOOP;
          END $$;
          COMMIT
          """);
    }
    eventually(db, STATE.formatted("moved"), "ready|0");
    assertNoTrapHasRun();
    assertThat(sandbox.sidecarLog()).contains("upkeep refuses a routine or table");
  }
}
