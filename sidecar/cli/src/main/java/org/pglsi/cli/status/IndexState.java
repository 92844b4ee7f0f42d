package org.pglsi.cli.status;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.server.jdbc.Sql;

/** One learned index. The figures are null unless the sidecar has it open. */
record IndexState(
    String index,
    String table,
    String kind,
    String state,
    @Nullable String reason,
    @Nullable Long entries,
    @Nullable Long sizeBytes,
    @Nullable Long modelBytes,
    @Nullable Long journalEntries) {

  // Not the view lsi_indexes, which would wait for a REINDEX to end.
  private static final String QUERY =
      """
      SELECT c.index_oid::pg_catalog.text, c.table_oid::pg_catalog.text, c.kind,
             CASE WHEN (s.state OPERATOR(pg_catalog.=) 'busy' OR NOT c.valid) AND EXISTS (
                       SELECT FROM pg_catalog.pg_stat_progress_create_index p
                       WHERE p.index_relid OPERATOR(pg_catalog.=) c.index_oid
                         AND p.datname OPERATOR(pg_catalog.=) pg_catalog.current_database())
                  THEN 'building'
                  WHEN s.state OPERATOR(pg_catalog.=) 'busy' THEN 'locked'
                  WHEN NOT c.valid THEN 'invalid'
                  ELSE s.state END,
             s.reason, s.entries, s.size_bytes, s.model_bytes, s.journal_entries
      FROM %1$s.lsi_catalog c, %1$s.lsi_index_status(c.index_oid, false) s
      WHERE s.state OPERATOR(pg_catalog.<>) 'temporary'
      ORDER BY 2, 1""";

  static List<IndexState> list(Connection connection, String schema) throws SQLException {
    return new Sql(connection).rowsAsWritten(QUERY.formatted(schema), IndexState::read);
  }

  private static IndexState read(ResultSet row) throws SQLException {
    String state = row.getString(4);
    return new IndexState(
        row.getString(1),
        row.getString(2),
        row.getString(3),
        state,
        switch (state) {
          case "building" -> "it is being built";
          case "locked" -> "another session has it locked, as for REINDEX or TRUNCATE";
          case "invalid" -> "a concurrent build or drop has not finished";
          default -> row.getString(5);
        },
        row.getObject(6, Long.class),
        row.getObject(7, Long.class),
        row.getObject(8, Long.class),
        row.getObject(9, Long.class));
  }

  boolean isReady() {
    return state.equals("ready");
  }
}
