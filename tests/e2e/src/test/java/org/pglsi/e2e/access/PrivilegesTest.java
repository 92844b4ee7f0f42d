package org.pglsi.e2e.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.WINDOW;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Program;

/** Every route to an index gives a role just what the table would. */
class PrivilegesTest extends DatabaseTest {
  private static final String ORIGIN = "point '(50,50)'";
  private static final String COUNT = "SELECT lisa_count('t', " + WINDOW + ")";
  private static final String PLAIN_COUNT = "SELECT count(*) FROM t WHERE at <@ " + WINDOW;
  private static final String VERIFY = "SELECT lsi_verify('t_index')";

  /** Queries and their oracles, by the columns that they read. */
  private static final Map<String, String> KEY =
      Map.of(
          COUNT,
          PLAIN_COUNT,
          "SELECT count(*) FROM learned.t_index WHERE at <@ " + WINDOW,
          PLAIN_COUNT);

  private static final Map<String, String> KEY_AND_ID =
      Map.of(
          "SELECT id FROM lisa_range('t_index', " + WINDOW + ")",
          "SELECT id FROM t WHERE at <@ " + WINDOW,
          "SELECT id FROM lisa_point('t', point '(20,20)')",
          "SELECT id FROM t WHERE at ~= point '(20,20)'",
          "SELECT id FROM lisa_knn('t', " + ORIGIN + ", 40)",
          "SELECT id FROM t ORDER BY at <-> " + ORIGIN + " LIMIT 40",
          "SELECT id FROM learned.t_index ORDER BY at <-> " + ORIGIN + " LIMIT 40",
          "SELECT id FROM t ORDER BY at <-> " + ORIGIN + " LIMIT 40");

  private static final Map<String, String> WHOLE_ROW =
      Map.of(
          "SELECT * FROM lisa_range_rows(NULL::t, " + WINDOW + ")",
          "SELECT * FROM t WHERE at <@ " + WINDOW,
          "SELECT * FROM lisa_knn_rows(NULL::t, " + ORIGIN + ", 40)",
          "SELECT * FROM t ORDER BY at <-> " + ORIGIN + " LIMIT 40",
          "SELECT f::text FROM learned.t_index f",
          "SELECT t::text FROM t",
          "SELECT id FROM learned.t_index WHERE name = 'x'",
          "SELECT id FROM t WHERE name = 'x'");

  @BeforeAll
  void createRoles() {
    db.execute(
        "CREATE ROLE access_owner LOGIN PASSWORD 'owner'",
        "CREATE ROLE access_reader",
        "CREATE ROLE access_other",
        "CREATE ROLE access_bypass BYPASSRLS",
        "CREATE SCHEMA learned AUTHORIZATION access_owner",
        "GRANT CREATE ON SCHEMA public TO access_owner",
        "GRANT USAGE ON SCHEMA learned TO PUBLIC");
  }

  /** All-visible, so that nothing but the checks makes a scan visit the table. */
  @BeforeEach
  void createTable() {
    db.execute("SET ROLE access_owner");
    IndexedTable.create(db, "t");
    db.execute(
        "INSERT INTO t (at) SELECT point '(20,20)' FROM generate_series(1, 30)",
        "UPDATE t SET name = 'access_reader' WHERE id % 5 = 0",
        "VACUUM t",
        "CREATE TABLE allowed AS SELECT generate_series(1, 1100, 7) AS id",
        "IMPORT FOREIGN SCHEMA public FROM SERVER lsi INTO learned",
        "GRANT SELECT ON allowed, learned.t_index TO PUBLIC");
  }

  @AfterEach
  void dropTable() {
    db.execute(
        "DISCARD ALL",
        "DROP TABLE t, allowed CASCADE",
        "DROP FOREIGN TABLE learned.t_index CASCADE");
  }

  private void asOwnerThen(String role, String... statements) {
    db.execute("SET ROLE access_owner");
    db.execute(statements);
    db.execute("SET ROLE " + role);
  }

  private void assertRight(Map<String, String> queries) {
    queries.forEach(
        (query, oracle) -> assertThat(db.assertSameAsSequentialScan(query, oracle)).isPositive());
  }

  private void assertAllRight() {
    List.of(KEY, KEY_AND_ID, WHOLE_ROW).forEach(this::assertRight);
  }

  private void assertDenied(String query) {
    assertThat(db.error(query).getSQLState()).as(query).isEqualTo("42501");
  }

  private void assertDenied(Map<String, String> queries) {
    queries.keySet().forEach(this::assertDenied);
  }

  @Test
  void aTablePrivilegeIsNeededAndEnough() {
    asOwnerThen("access_reader");
    List.of(KEY, KEY_AND_ID, WHOLE_ROW).forEach(this::assertDenied);
    assertDenied("EXPLAIN SELECT id FROM learned.t_index WHERE at <@ " + WINDOW);
    assertDenied(VERIFY);

    asOwnerThen("access_reader", "GRANT SELECT ON t TO access_reader");
    assertAllRight();
    assertThat(db.value(VERIFY)).isEqualTo("1030");

    asOwnerThen("access_reader", "REVOKE SELECT ON learned.t_index FROM PUBLIC");
    assertDenied("SELECT id FROM learned.t_index");
  }

  @Test
  void columnPrivilegesCoverWhatIsReadAndWhatIsSearched() {
    asOwnerThen("access_reader", "GRANT SELECT (id, name) ON t TO access_reader");
    List.of(KEY, KEY_AND_ID, WHOLE_ROW).forEach(this::assertDenied);

    asOwnerThen("access_other", "GRANT SELECT (at) ON t TO access_other");
    assertRight(KEY);
    List.of(KEY_AND_ID, WHOLE_ROW).forEach(this::assertDenied);

    asOwnerThen("access_other", "GRANT SELECT (id) ON t TO access_other");
    assertRight(KEY_AND_ID);
    assertDenied(WHOLE_ROW);
    assertDenied(VERIFY);

    // Which rows a partial index holds tells of the columns in its predicate.
    asOwnerThen("access_other", "CREATE INDEX named ON t USING lisa (at) WHERE name = 'x'");
    assertDenied("SELECT lisa_count('named', " + WINDOW + ")");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CREATE POLICY p ON t USING (name = current_user OR id % 9 = 0)",
        "CREATE POLICY p ON t USING (true);"
            + " CREATE POLICY r ON t AS RESTRICTIVE TO access_reader USING (id % 11 = 0)",
        "CREATE POLICY p ON t USING (id IN (SELECT id FROM allowed))",
        "CREATE POLICY p ON t USING (EXISTS (SELECT FROM allowed a WHERE a.id = t.id))",
        "CREATE POLICY p ON t FOR SELECT USING (id % 4 = 1);"
            + " CREATE POLICY u ON t FOR UPDATE USING (true)"
      })
  void policiesHideRowsAndKnnStillGivesK(String policies) {
    asOwnerThen(
        "access_reader",
        "GRANT SELECT ON t TO access_reader",
        "ALTER TABLE t ENABLE ROW LEVEL SECURITY",
        policies);
    assertThat(Integer.parseInt(db.value("SELECT count(*) FROM t"))).isBetween(50, 500);
    assertAllRight();
    assertThat(db.rows("SELECT id FROM lisa_knn('t', " + ORIGIN + ", 40)")).hasSize(40);
    assertDenied(VERIFY);

    String nearest = "SELECT id FROM t ORDER BY at <-> " + ORIGIN + " LIMIT 40";
    List<String> expected = db.sequentialScan(nearest);
    db.execute("SET enable_sort = off");
    db.assertPlanContains(nearest, "t_index");
    assertThat(db.rows(nearest)).isEqualTo(expected);
  }

  @Test
  void theOwnerForceBypassAndRowSecurityOffActAsOnTheTable() {
    String everything = db.value(COUNT);
    asOwnerThen(
        "access_reader", "GRANT SELECT ON t TO PUBLIC", "ALTER TABLE t ENABLE ROW LEVEL SECURITY");
    assertThat(db.value(COUNT)).as("without a policy").isEqualTo("0");

    asOwnerThen("access_owner", "CREATE POLICY p ON t USING (id % 3 = 0)");
    assertThat(db.value(COUNT)).isEqualTo(everything);
    asOwnerThen("access_owner", "ALTER TABLE t FORCE ROW LEVEL SECURITY");
    assertThat(db.value(COUNT)).isNotEqualTo(everything);
    assertAllRight();

    db.execute("SET row_security = off");
    List.of(KEY, KEY_AND_ID, WHOLE_ROW).forEach(this::assertDenied);
    db.execute("SET ROLE access_bypass");
    assertThat(db.value(COUNT)).isEqualTo(everything);
    assertThat(db.value(VERIFY)).isEqualTo("1030");
    assertAllRight();
  }

  @Test
  void aPolicyMayReadAColumnThatTheRoleMayNot() {
    asOwnerThen(
        "access_reader",
        "GRANT SELECT (id, at) ON t TO access_reader",
        "ALTER TABLE t ENABLE ROW LEVEL SECURITY",
        "CREATE POLICY p ON t USING (name = current_user)");
    assertRight(KEY);
    assertRight(KEY_AND_ID);
    assertDenied(WHOLE_ROW);
  }

  @Test
  void aViewLendsItsOwnersRightsUnlessItIsAnInvokers() {
    String select = " AS SELECT id FROM %s WHERE at <@ " + WINDOW;
    asOwnerThen(
        "access_reader",
        "CREATE VIEW lent" + select.formatted("learned.t_index"),
        "CREATE VIEW plain" + select.formatted("t"),
        "CREATE VIEW own WITH (security_invoker)" + select.formatted("learned.t_index"),
        "CREATE VIEW called AS " + COUNT,
        "GRANT SELECT ON lent, plain, own, called TO PUBLIC",
        "ALTER TABLE t ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY",
        "CREATE POLICY o ON t TO access_owner USING (id % 2 = 0)",
        "CREATE POLICY r ON t TO access_reader USING (id % 2 = 1)");
    assertRight(Map.of("TABLE lent", "TABLE plain"));
    assertDenied("TABLE own");
    assertDenied("TABLE called");

    asOwnerThen("access_reader", "GRANT SELECT ON t TO access_reader");
    assertRight(
        Map.of(
            "TABLE lent",
            "TABLE plain",
            "TABLE own",
            "SELECT id FROM t WHERE at <@ " + WINDOW,
            "TABLE called",
            PLAIN_COUNT));
  }

  @Test
  void explainDoesNotTellWhereHiddenRowsLie() {
    String explain = "EXPLAIN SELECT id FROM learned.t_index WHERE at <@ box '%s'";
    String crowded = explain.formatted("(0,0),(100,100)");
    String empty = explain.formatted("(200,200),(300,300)");
    asOwnerThen(
        "access_owner", "GRANT SELECT ON t TO PUBLIC", "ALTER TABLE t ENABLE ROW LEVEL SECURITY");
    assertThat(db.rows(crowded).get(0)).isNotEqualTo(db.rows(empty).get(0));
    db.execute("SET ROLE access_reader");
    assertThat(db.rows(crowded).get(0)).isEqualTo(db.rows(empty).get(0));
  }

  @Test
  void aPreparedStatementFollowsTheRoleOfEachCall() {
    asOwnerThen(
        "access_owner",
        "GRANT SELECT ON t TO access_reader",
        "ALTER TABLE t ENABLE ROW LEVEL SECURITY",
        "CREATE POLICY p ON t USING (name = current_user)");
    for (String query : KEY.keySet()) {
      db.execute("DEALLOCATE ALL", "PREPARE counted AS " + query);
      for (String role : List.of("access_owner", "access_reader", "access_owner")) {
        db.execute("SET ROLE " + role);
        db.assertSameAsSequentialScan("EXECUTE counted", PLAIN_COUNT);
      }
      db.execute("SET ROLE access_other");
      assertDenied("EXECUTE counted");
    }
  }

  @Test
  void anOrdinaryRoleDoesEverythingInItsOwnSession() {
    Program psql =
        Program.psql()
            .in(db.environment())
            .in(Map.of("PGUSER", "access_owner", "PGPASSWORD", "owner"));
    String work =
        "REINDEX INDEX t_index; SET lsi.timeout = '1min'; %s; %s; SELECT state FROM lsi_indexes"
            .formatted(COUNT, VERIFY);
    assertThat(psql.with("-c", work).run().succeeds().lines())
        .containsExactly(db.sequentialScan(PLAIN_COUNT).get(0), "1030", "ready");

    for (String reserved :
        List.of(
            "SET lsi.socket = 'elsewhere'",
            "SET lsi.journal_limit = 64",
            "SELECT lsi_catch_up('t_index')",
            "SELECT lsi_survey()",
            "SELECT lsi_sidecar_id()")) {
      assertDenied(reserved);
    }

    // Before the library is loaded any name can be set, and loading must discard the value.
    Program.Result early = psql.with("-c", "SET lsi.socket = 'elsewhere'", "-c", COUNT).run();
    assertThat(early.succeeds().strip()).isEqualTo(db.value(COUNT));
    assertThat(early.err()).contains("permission denied to set parameter");
  }
}
