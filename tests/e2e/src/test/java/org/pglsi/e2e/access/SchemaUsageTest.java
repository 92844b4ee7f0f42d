package org.pglsi.e2e.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.WINDOW;

import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.DatabaseTest;

/** The reader may select from every table, but has no USAGE on the schema "hidden". */
class SchemaUsageTest extends DatabaseTest {
  private static final String IN_WINDOW = " WHERE at <@ " + WINDOW;

  @BeforeAll
  void createRoles() {
    db.execute("CREATE ROLE usage_owner", "CREATE ROLE usage_reader");
  }

  @BeforeEach
  void createTables() {
    db.execute(
        """
        CREATE SCHEMA hidden AUTHORIZATION usage_owner;
        CREATE SCHEMA shown AUTHORIZATION usage_owner;
        SET ROLE usage_owner;
        GRANT ALL ON SCHEMA shown TO usage_reader;
        CREATE TABLE shown.parent (id int PRIMARY KEY, at point) PARTITION BY RANGE (id);
        CREATE TABLE hidden.t PARTITION OF shown.parent DEFAULT;
        INSERT INTO hidden.t SELECT i, point(i % 97, i % 89) FROM generate_series(1, 300) i;
        CREATE INDEX t_index ON hidden.t USING lisa (at);
        CREATE INDEX parent_index ON shown.parent USING lisa (at);
        IMPORT FOREIGN SCHEMA hidden FROM SERVER lsi INTO shown;
        GRANT SELECT ON ALL TABLES IN SCHEMA hidden, shown TO usage_reader""");
  }

  @AfterEach
  void dropTables() {
    db.execute("DISCARD ALL", "DROP SCHEMA hidden, shown CASCADE");
  }

  private void assertDenied(String statement) {
    assertThat(db.error(statement).getMessage())
        .as(statement)
        .isEqualTo("permission denied for schema hidden");
  }

  @Test
  void aForeignTableOfOnesOwnOpensNoSchema() {
    String create =
        "CREATE FOREIGN TABLE shown.%s (id int, at point) SERVER lsi"
            + " OPTIONS (schema_name 'hidden', index_name '%s')";
    db.execute(
        "SET ROLE usage_reader",
        create.formatted("mine", "t_index"),
        create.formatted("guessed", "no_such_index"),
        "CREATE VIEW shown.over_mine AS TABLE shown.mine");
    List.of(
            "TABLE hidden.t",
            "TABLE shown.mine",
            "TABLE shown.guessed",
            "TABLE shown.over_mine",
            "SELECT count(*) FROM shown.mine",
            "EXPLAIN TABLE shown.mine",
            "ANALYZE shown.mine",
            "DELETE FROM shown.mine",
            "IMPORT FOREIGN SCHEMA hidden FROM SERVER lsi INTO shown")
        .forEach(this::assertDenied);

    db.execute("RESET ROLE", "GRANT USAGE ON SCHEMA hidden TO usage_reader");
    db.execute("SET ROLE usage_reader", "PREPARE kept AS TABLE shown.mine");
    db.assertSameAsSequentialScan("EXECUTE kept", "TABLE hidden.t");
    db.execute("RESET ROLE", "REVOKE USAGE ON SCHEMA hidden FROM usage_reader");
    db.execute("SET ROLE usage_reader");
    assertDenied("EXECUTE kept");
  }

  @Test
  void aNumberOrARowTypeOpensNoSchema() {
    String table = db.value("SELECT 'hidden.t'::regclass::oid");
    String index = db.value("SELECT 'hidden.t_index'::regclass::oid");
    db.execute(
        "CREATE VIEW shown.typed AS SELECT NULL::hidden.t AS row",
        "GRANT SELECT ON shown.typed TO usage_reader",
        "SET ROLE usage_reader");
    List.of(
            "SELECT lisa_count(%s, %s)".formatted(table, WINDOW),
            "SELECT lisa_range(%s, %s)".formatted(index, WINDOW),
            "SELECT rsmi_range(%s, %s)".formatted(table, WINDOW),
            "SELECT lisa_range_rows(row, %s) FROM shown.typed".formatted(WINDOW),
            "SELECT lsi_verify(%s)".formatted(index),
            "SELECT lsi_sketch(%s)".formatted(index))
        .forEach(this::assertDenied);
  }

  @Test
  void anOwnersViewOrForeignTableNeedsNoUsageOfItsReader() {
    db.execute(
        """
        ALTER TABLE hidden.t ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
        CREATE POLICY p ON hidden.t USING (id % 3 = 0);
        CREATE VIEW shown.plain AS TABLE hidden.t;
        CREATE VIEW shown.learned AS TABLE shown.t_index;
        GRANT SELECT ON shown.plain, shown.learned TO usage_reader;
        SET ROLE usage_reader""");
    for (String source : List.of("shown.learned", "shown.t_index")) {
      assertThat(db.assertSameAsSequentialScan("TABLE " + source, "TABLE shown.plain"))
          .isEqualTo(100);
    }
  }

  @Test
  void onlyTheParentsSchemaCounts() {
    db.execute(
        "ALTER TABLE shown.parent ENABLE ROW LEVEL SECURITY",
        "CREATE POLICY p ON shown.parent USING (id % 3 = 0)",
        "SET ROLE usage_reader");
    assertThat(
            db.assertSameAsSequentialScan(
                "SELECT id FROM lisa_range('shown.parent', " + WINDOW + ")",
                "SELECT id FROM shown.parent" + IN_WINDOW))
        .isPositive();
  }
}
