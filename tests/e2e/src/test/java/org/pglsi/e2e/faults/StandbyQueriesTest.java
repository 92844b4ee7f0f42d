package org.pglsi.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.WINDOW;

import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Standby;
import org.postgresql.util.ServerErrorMessage;

/** What a standby's readers notice of the primary's learned indexes. */
class StandbyQueriesTest extends FaultTest {
  private static Standby standby;

  /** A replayed lock ends the session in its way at once. */
  @BeforeAll
  static void startStandby() {
    SANDBOX.start();
    standby = Standby.of(SANDBOX, "hot_standby_feedback=on", "max_standby_streaming_delay=0");
  }

  @AfterAll
  static void stopStandby() {
    standby.close();
  }

  /** In one transaction, so that upkeep cannot trim the journal while it grows. */
  private void createWithLongJournal(String name, String options) {
    db.execute(
        """
        CREATE TABLE %1$s (at point, a name, b name, c name) WITH (%2$s);
        CREATE INDEX %1$s_index ON %1$s USING lisa (at) INCLUDE (a, b, c);
        INSERT INTO %1$s SELECT point(i %% 199, i %% 211) FROM generate_series(1, 36000) i"""
            .formatted(name, options));
    assertThat(pages(name)).isGreaterThan(1000);
  }

  private long pages(String table) {
    return Long.parseLong(db.value("SELECT pg_relation_size(?) / 8192", table + "_index"));
  }

  @Test
  void emptyingAJournalCancelsNoReader() {
    IndexedTable busy = IndexedTable.create(db, "busy");
    createWithLongJournal("by_option", "vacuum_truncate = off");
    createWithLongJournal("by_command", "vacuum_truncate = on");
    standby.awaitReplay();
    String counts =
        "SELECT (SELECT count(*) FROM busy), (SELECT count(*) FROM by_option),"
            + " (SELECT count(*) FROM by_command)";
    try (Database reader = standby.session(db)) {
      reader.execute("BEGIN", counts);
      busy.insert(2000);
      for (String table : List.of("busy", "by_option", "by_command")) {
        db.execute("SELECT lsi_catch_up('%s_index', true)".formatted(table));
      }
      db.execute("VACUUM busy, by_option", "VACUUM (TRUNCATE false) by_command");
      standby.awaitReplay();
      assertThat(reader.value(counts)).isEqualTo("3000|36000|36000");
    }
    IndexedTable.patiently()
        .untilAsserted(
            () -> {
              db.execute("VACUUM (TRUNCATE) by_option");
              assertThat(pages("by_option")).isOne();
            });
  }

  @Test
  void anUnloggedIndexIsListedAndRefused() {
    IndexedTable.create(db, "logged");
    new IndexedTable(db, "u", "lisa").createAs("UNLOGGED TABLE", "");
    db.execute(
        "CREATE TABLE parent (id int, at point) PARTITION BY LIST (id)",
        "CREATE UNLOGGED TABLE child PARTITION OF parent DEFAULT",
        "CREATE INDEX parent_index ON parent USING lisa (at)",
        "CREATE SCHEMA learned",
        "IMPORT FOREIGN SCHEMA public FROM SERVER lsi INTO learned");
    standby.awaitReplay();
    try (Database reader = standby.session(db)) {
      assertThat(reader.rows("SELECT state, reason FROM lsi_indexes"))
          .hasSize(3)
          .containsOnly("needs_rebuild|a standby does not use learned indexes");
      assertThat(reader.rows("SELECT state FROM lsi_survey()")).hasSize(3);
      assertThat(reader.lsi("status").out()).contains("u_index", "logged_index");
      for (String query :
          List.of(
              "SELECT lisa_count('u', " + WINDOW + ")",
              "SELECT lisa_count('parent', " + WINDOW + ")",
              "SELECT * FROM lisa_knn('u_index', point '(0,0)', 1)",
              "TABLE learned.u_index",
              "EXPLAIN TABLE learned.parent_index",
              "SELECT lsi_verify('u_index')",
              "SELECT lsi_sketch('u_index')",
              "SELECT lsi_catch_up('u_index')")) {
        ServerErrorMessage error = reader.error(query);
        assertThat(error.getSQLState()).as(query).isEqualTo(reader.error("TABLE u").getSQLState());
        assertThat(error.getHint()).contains("primary");
      }
    }
  }
}
