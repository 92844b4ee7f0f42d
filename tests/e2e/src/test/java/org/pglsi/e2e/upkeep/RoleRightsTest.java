package org.pglsi.e2e.upkeep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.upkeep.Observations.assertAnswers;
import static org.pglsi.e2e.upkeep.Observations.createTable;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;

/** What lsi_sidecar may do with a table of someone else's, and what not. */
class RoleRightsTest extends DatabaseTest {
  private static final String REBUILD = "CALL public.lsi_rebuild('public.learned')";
  private static final String BUILD =
      "SELECT build FROM lsi_survey() WHERE index_oid = 'learned'::regclass";

  /** The body of the index's predicate. */
  private static final String FILTER =
      "CREATE OR REPLACE FUNCTION wanted(point) RETURNS boolean IMMUTABLE LANGUAGE plpgsql"
          + " AS $$BEGIN %s; RETURN true; END$$";

  private Database role;

  @BeforeAll
  void createTables() {
    createTable(db, "spots");
    db.execute(
        "CREATE ROLE spots_keeper",
        "ALTER TABLE spots OWNER TO spots_keeper",
        FILTER.formatted("NULL"),
        "CREATE INDEX learned ON spots USING lisa (at)",
        "CREATE INDEX valid_ccnew ON spots USING rsmi (at) WHERE wanted(at)",
        "CREATE INDEX other ON spots USING gist (at)");
  }

  @BeforeEach
  void connect() {
    role = db.newSession();
    role.execute("SET SESSION AUTHORIZATION lsi_sidecar", "SET search_path = pg_catalog");
  }

  @AfterEach
  void disconnectRole() {
    role.close();
  }

  @Test
  void itRebuildsALearnedIndexAndIsItselfAfterwards() {
    String before = db.value(BUILD);
    role.execute(REBUILD);
    assertThat(db.value(BUILD)).isNotEqualTo(before);
    assertAnswers(db, "spots");
    assertUnprivileged();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "TABLE public.spots",
        "SELECT public.lisa_range('public.spots', box '(0,0),(1,1)')",
        "SELECT public.lisa_count('public.spots', box '(0,0),(1,1)')",
        "SELECT public.lsi_verify('public.learned')",
        "DELETE FROM public.spots",
        "REINDEX INDEX CONCURRENTLY public.learned",
        "REINDEX INDEX CONCURRENTLY public.other",
        "DROP INDEX public.learned",
        "CALL public.lsi_drop_leftover('public.learned')",
        "CALL public.lsi_drop_leftover('public.valid_ccnew')",
        "SET ROLE spots_keeper",
        "SET lsi.socket = 'elsewhere'"
      })
  void itIsDenied(String statement) {
    role.execute("SELECT public.lsi_survey()");
    assertThat(role.error(statement).getSQLState()).isEqualTo("42501");
  }

  @ParameterizedTest
  @ValueSource(strings = {"'public.other'", "'public.spots'", "'pg_class_oid_index'", "0", "NULL"})
  void theProceduresTakeOnlyLearnedIndexes(String argument) {
    for (String procedure : new String[] {"lsi_rebuild", "lsi_drop_leftover"}) {
      assertThat(role.error("CALL public." + procedure + "(" + argument + ")").getMessage())
          .contains("not a learned index");
    }
  }

  @Test
  void aRebuildMustStandAlone() {
    assertThat(role.error("DO $$BEGIN " + REBUILD + "; END$$").getSQLState()).isEqualTo("25001");
    role.execute("BEGIN");
    assertThat(role.error(REBUILD).getSQLState()).isEqualTo("25001");
    role.execute("ROLLBACK", "SET search_path = public");
    assertThat(role.error(REBUILD).getMessage()).contains("search path");
    role.execute("SET search_path = pg_catalog", "CREATE TEMP TABLE own ()");
    assertThat(role.error(REBUILD).getMessage()).contains("search path");
  }

  @Test
  void whatTheCallerHasDeferredRunsAsTheCaller() {
    db.execute("CREATE SCHEMA own AUTHORIZATION lsi_sidecar");
    role.execute(
        "CREATE TABLE own.queue (n int)",
        "CREATE FUNCTION own.who() RETURNS trigger LANGUAGE plpgsql"
            + " AS $$BEGIN RAISE 'run by %', current_user; END$$",
        "CREATE CONSTRAINT TRIGGER late AFTER INSERT ON own.queue INITIALLY DEFERRED"
            + " FOR EACH ROW EXECUTE FUNCTION own.who()",
        "CREATE FUNCTION own.argument() RETURNS regclass LANGUAGE sql"
            + " AS $$INSERT INTO own.queue VALUES (1) RETURNING 'public.learned'::regclass$$");
    assertThat(role.error("CALL public.lsi_rebuild(own.argument())").getMessage())
        .isEqualTo("run by lsi_sidecar");
  }

  @Test
  void aFailedRebuildLeavesNoRightsAndItsLeftoverCanBeDropped() {
    db.execute(FILTER.formatted("RAISE 'run by %', current_user"));
    assertThat(role.error("CALL public.lsi_rebuild('public.valid_ccnew')").getMessage())
        .isEqualTo("run by spots_keeper");
    db.execute(FILTER.formatted("NULL"));
    assertUnprivileged();
    role.execute("CALL public.lsi_drop_leftover('public.valid_ccnew_ccnew')");
    assertThat(db.value("SELECT to_regclass('valid_ccnew_ccnew')")).isEqualTo("null");
  }

  @Test
  void aFailureWhileActingAsTheOwnerLeavesNoRights() {
    createTable(db, "barred");
    db.execute(
        "CREATE INDEX barred_lisa ON barred USING lisa (at)",
        "ALTER TABLE barred OWNER TO spots_keeper",
        "CREATE SCHEMA vault",
        "ALTER TABLE barred SET SCHEMA vault",
        "GRANT USAGE ON SCHEMA vault TO lsi_sidecar");
    assertThat(role.error("CALL public.lsi_rebuild('vault.barred_lisa')").getMessage())
        .contains("permission denied for schema vault");
    assertUnprivileged();
  }

  @Test
  void noOtherRoleMayUseTheProceduresNotEvenTheOwner() {
    role.execute("SET SESSION AUTHORIZATION spots_keeper");
    assertThat(role.error(REBUILD).getHint()).contains("lsi_sidecar");
    assertThat(role.error("CALL public.lsi_drop_leftover('public.learned')").getHint())
        .contains("lsi_sidecar");
  }

  private void assertUnprivileged() {
    assertThat(role.value("SELECT current_user")).isEqualTo("lsi_sidecar");
    assertThat(role.error("TABLE public.spots").getSQLState()).isEqualTo("42501");
  }
}
