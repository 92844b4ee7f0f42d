package org.pglsi.cli.progress;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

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
      SELECT p.pid, p.relid::regclass::text, nullif(p.index_relid, 0)::regclass::text, am.amname,
             handler.proname = 'lsi_handler', replace(p.phase, 'building index: ', ''),
             CASE WHEN p.phase LIKE '%scanning%' AND p.blocks_total > 0
                  THEN least(100, 100 * p.blocks_done / p.blocks_total)::int END,
             greatest(p.tuples_total, p.tuples_done),
             floor(extract(epoch FROM clock_timestamp() - a.query_start))::bigint
      FROM pg_catalog.pg_stat_progress_create_index p
      JOIN pg_catalog.pg_stat_get_progress_info('CREATE INDEX') raw ON raw.pid = p.pid
      JOIN pg_catalog.pg_am am ON am.oid = raw.param9::oid
      JOIN pg_catalog.pg_proc handler ON handler.oid = am.amhandler
      JOIN pg_catalog.pg_stat_activity a ON a.pid = p.pid
      WHERE p.datname = current_database()
      ORDER BY p.pid""";

  /** The builds of any kind in the connection's database that its role may see. */
  public static List<RunningBuild> list(Connection connection) throws SQLException {
    List<RunningBuild> builds = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery(QUERY)) {
      while (row.next()) {
        builds.add(
            new RunningBuild(
                row.getInt(1),
                row.getString(2),
                row.getString(3),
                row.getString(4),
                row.getBoolean(5),
                row.getString(6) == null ? "building index" : row.getString(6),
                row.getObject(7, Integer.class),
                row.getLong(8),
                row.getLong(9)));
      }
    }
    return builds;
  }

  /** Such as "scanning table, 40%, 1200000 entries, 3 s". */
  public String progress() {
    return phase
        + (percent == null ? "" : ", " + percent + "%")
        + (entries == 0 ? "" : ", " + entries + " entries")
        + (", " + seconds + " s");
  }
}
