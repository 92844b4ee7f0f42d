package org.pglsi.e2e.ddl;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.e2e.harness.DatabaseTest;

/** What pg_index_column_has_property and its kin tell a tool. */
class IndexPropertiesTest extends DatabaseTest {
  @BeforeAll
  void createTable() {
    db.execute("CREATE TABLE t (id int, p point, x float8, y float8)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          p;     1; t|t|t|f
          p;     2; f|t|null|f
          x, y;  2; f|t|t|f
          """)
  void aColumnHasThePropertiesOfItsKey(String key, int column, String expected) {
    db.execute(
        "DROP INDEX IF EXISTS i", "CREATE INDEX i ON t USING lisa (" + key + ") INCLUDE (id)");
    assertThat(
            db.rows(
                "SELECT pg_index_column_has_property('i', ?, property)"
                    + " FROM unnest('{distance_orderable,returnable,search_nulls,orderable}'::text[]) property",
                column))
        .containsExactly(expected.split("\\|", -1));
  }

  @Test
  void noKindCanExclude() {
    assertThat(
            db.rows(
                "SELECT pg_indexam_has_property(oid, 'can_exclude'),"
                    + " pg_indexam_has_property(oid, 'can_include')"
                    + " FROM pg_am WHERE amhandler = 'lsi_handler'::regproc"))
        .containsOnly("f|t");
  }
}
