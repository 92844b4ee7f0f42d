package org.pglsi.cli.progress;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.server.jdbc.Sql;

/**
 * A row of pg_stat_progress_create_index.
 *
 * @param index null for a plain CREATE INDEX, whose index other sessions cannot see yet
 * @param kind the access method
 * @param percent of the current phase, where PostgreSQL can tell
 * @param entries those that the current phase has read, or has to work on
 * @param seconds since the statement began
 */
public record RunningBuild(
    int pid,
    String table,
    @Nullable String index,
    String kind,
    boolean learned,
    String phase,
    @Nullable Integer percent,
    long entries,
    long seconds) {

  // The view leaves out the access method, which is the ninth parameter of its function.
  private static final String QUERY =
      """
      SELECT p.pid, p.relid::pg_catalog.regclass,
             CASE WHEN p.index_relid OPERATOR(pg_catalog.<>) 0 THEN p.index_relid::pg_catalog.regclass END,
             am.amname, handler.proname OPERATOR(pg_catalog.=) 'lsi_handler',
             pg_catalog.replace(p.phase, 'building index: ', ''), p.blocks_done, p.blocks_total,
             greatest(p.tuples_total, p.tuples_done),
             pg_catalog.floor(extract(
               epoch FROM pg_catalog.clock_timestamp() OPERATOR(pg_catalog.-) a.query_start))
      FROM pg_catalog.pg_stat_progress_create_index p
      JOIN pg_catalog.pg_stat_get_progress_info('CREATE INDEX') raw
        ON raw.pid OPERATOR(pg_catalog.=) p.pid
      JOIN pg_catalog.pg_am am ON am.oid OPERATOR(pg_catalog.=) raw.param9::pg_catalog.oid
      JOIN pg_catalog.pg_proc handler ON handler.oid OPERATOR(pg_catalog.=) am.amhandler
      JOIN pg_catalog.pg_stat_activity a ON a.pid OPERATOR(pg_catalog.=) p.pid
      WHERE p.datname OPERATOR(pg_catalog.=) pg_catalog.current_database()
      ORDER BY p.pid""";

  /** The builds of any kind in the connection's database that its role may see. */
  public static List<RunningBuild> list(Connection connection) throws SQLException {
    return new Sql(connection).rowsAsWritten(QUERY, RunningBuild::read);
  }

  private static RunningBuild read(ResultSet row) throws SQLException {
    String phase = row.getString(6) == null ? "building index" : row.getString(6);
    long blocks = phase.contains("scanning") ? row.getLong(8) : 0;
    return new RunningBuild(
        row.getInt(1),
        row.getString(2),
        row.getString(3),
        row.getString(4),
        row.getBoolean(5),
        phase,
        blocks > 0 ? (int) Math.min(100, 100 * row.getLong(7) / blocks) : null,
        row.getLong(9),
        row.getLong(10));
  }

  /** Such as "scanning table, 40%, 1200000 entries, 3 s". */
  public String progress() {
    return phase
        + (percent == null ? "" : ", " + percent + "%")
        + (entries == 0 ? "" : ", " + entries + " entries")
        + (", " + seconds + " s");
  }
}
