package org.pglsi.server.upkeep;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.pglsi.server.jdbc.Sql;
import org.pglsi.server.registry.IndexRegistry;
import org.pglsi.server.registry.Owner;
import org.pglsi.server.registry.StoredBuild;

/**
 * The result of one poll: the sidecar's builds, and then the state of the server and all its
 * databases. Reading in that order makes removal safe: if a listed build's transaction is not
 * running, or its database is missing, that is final.
 *
 * @param events the counts of {@link IndexRegistry#events}
 */
record ClusterStatus(
    Map<Long, Long> events, List<StoredBuild> builds, Server server, List<Database> databases) {
  /**
   * The postmaster's start time, which tells this server from another and from itself restarted.
   */
  static final String START_TIME = "extract(epoch FROM pg_postmaster_start_time())::text";

  /**
   * A transaction holds a lock on its id, also while it is prepared, until all can see its outcome.
   * Whoever drops, renames, moves or copies a database locks it before waiting for its sessions.
   */
  private static final String QUERY =
      """
      WITH locks AS MATERIALIZED (
        SELECT locktype, classid, objid, mode, transactionid, database FROM pg_locks
        WHERE locktype IN ('object', 'transactionid')
          OR (locktype = 'relation' AND mode NOT IN ('AccessShareLock', 'RowShareLock'))),
      activity AS (
        SELECT datid, max(state_change) AS at FROM pg_stat_get_activity(NULL)
        WHERE backend_type = 'client backend'
          AND application_name <> current_setting('application_name')
        GROUP BY datid)
      SELECT %s AS start_time,
        pg_is_in_recovery() AS standby, current_setting('track_counts')::boolean AS counts,
        current_setting('is_superuser')::boolean
          OR pg_has_role(to_regrole('lsi_sidecar')::oid, 'USAGE') IS TRUE AS permitted,
        CASE WHEN pg_is_in_recovery() THEN '' ELSE pg_current_wal_insert_lsn()::text END AS wal,
        ARRAY(SELECT transactionid::text::bigint FROM locks WHERE locktype = 'transactionid')
          AS running,
        d.oid::bigint, datname, datallowconn AND datconnlimit <> -2 AS open,
        has_database_privilege(d.oid, 'CONNECT') IS NOT FALSE AS may_connect,
        d.oid IN (SELECT objid FROM locks WHERE classid = 'pg_database'::regclass
                  AND mode IN ('ShareLock', 'AccessExclusiveLock')) AS locked,
        pg_stat_get_db_tuples_inserted(d.oid) + pg_stat_get_db_tuples_updated(d.oid)
          + pg_stat_get_db_tuples_deleted(d.oid) AS writes,
        d.oid IN (SELECT database FROM locks WHERE locktype = 'relation') AS writing,
        coalesce((extract(epoch FROM a.at) * 1000000)::bigint, 0) AS active_at
      FROM pg_database d LEFT JOIN activity a ON a.datid = d.oid ORDER BY datistemplate, d.oid
      """
          .formatted(START_TIME);

  /**
   * The server as a whole, with the lower 32 bits of the ids of its running transactions. {@code
   * trackCounts} is the setting {@code track_counts}.
   */
  record Server(
      String startTime,
      boolean standby,
      boolean trackCounts,
      boolean permitted,
      String wal,
      Set<Long> running) {}

  /**
   * A database: whether it takes connections, whether this role may make one, and whether someone
   * has locked it in order to drop, rename, move or copy it.
   *
   * @param writes the rows written, as far as its sessions have reported them
   * @param writing whether a transaction has locked one of its relations in order to write
   * @param activeAt the microsecond of its sessions' latest activity; 0 if the role may not see it
   */
  record Database(
      long oid,
      String name,
      boolean open,
      boolean mayConnect,
      boolean locked,
      long writes,
      boolean writing,
      long activeAt) {
    boolean isAvailable() {
      return open && mayConnect && !locked;
    }
  }

  private record Row(Server server, Database database) {}

  static ClusterStatus take(IndexRegistry registry, Sql sql) throws SQLException {
    Map<Long, Long> events = registry.events();
    List<StoredBuild> builds = registry.stored();
    List<Row> rows = sql.rows(QUERY, ClusterStatus::read);
    return new ClusterStatus(
        events, builds, rows.get(0).server(), rows.stream().map(Row::database).toList());
  }

  private static Row read(ResultSet row) throws SQLException {
    return new Row(
        new Server(
            row.getString("start_time"),
            row.getBoolean("standby"),
            row.getBoolean("counts"),
            row.getBoolean("permitted"),
            row.getString("wal"),
            Sql.numbers(row, "running")),
        new Database(
            row.getLong("oid"),
            row.getString("datname"),
            row.getBoolean("open"),
            row.getBoolean("may_connect"),
            row.getBoolean("locked"),
            row.getLong("writes"),
            row.getBoolean("writing"),
            row.getLong("active_at")));
  }

  long eventsOf(Database database) {
    return events.getOrDefault(database.oid(), 0L) + events.getOrDefault(0L, 0L);
  }

  boolean isRunning(Owner owner) {
    return server.running().contains(owner.transaction() & 0xffff_ffffL);
  }

  boolean has(long database) {
    return databases.stream().anyMatch(candidate -> candidate.oid() == database);
  }

  List<StoredBuild> buildsOf(Database database) {
    return builds.stream().filter(build -> build.belongsTo(database.oid())).toList();
  }

  Set<String> lockedDatabases() {
    return databases.stream()
        .filter(Database::locked)
        .map(Database::name)
        .collect(Collectors.toSet());
  }
}
