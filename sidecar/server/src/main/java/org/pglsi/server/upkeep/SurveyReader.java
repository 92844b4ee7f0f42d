package org.pglsi.server.upkeep;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.pglsi.server.jdbc.Sql;

/**
 * Reads a database's {@link Survey}, and refuses to on a server that this sidecar does not serve.
 */
final class SurveyReader {
  /**
   * Reads what must be checked before the extension is called. Upkeep may write its log as a
   * superuser, so the log's table counts only if superusers own it and its schema.
   *
   * <p>The extension's routines can be called only by name, and the owner of its schema can swap
   * that for another at any time. The library refuses such a statement, so it must be loaded first,
   * and without a name: asking an access method for a property does that.
   */
  private static final String DATABASE_INFO =
      """
      SELECT
        (SELECT oid::bigint FROM pg_database WHERE datname = current_database()), %s,
        (SELECT extnamespace::regnamespace::text FROM pg_extension WHERE extname = 'lsi'),
        EXISTS (SELECT FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
                WHERE n.nspname = 'lsi_meta' AND c.relname = 'upkeep_log'
                  AND ARRAY[c.relowner, n.nspowner] <@ ARRAY(SELECT oid FROM pg_roles WHERE rolsuper)),
        EXISTS (SELECT FROM pg_extension
                WHERE extname = 'lsi' AND NOT has_schema_privilege(extnamespace, 'USAGE')),
        EXISTS (SELECT FROM pg_am WHERE amname = 'lisa'
                  AND pg_indexam_has_property(oid, 'can_order') IS NOT NULL)
      """
          .formatted(ClusterStatus.START_TIME);

  private static final String INDEXES =
      """
      SELECT index_oid::oid::bigint, index_oid::text, relfilenode::bigint, build, state, valid,
        pending, journal_entries, reason
      FROM %s.lsi_survey()
      """;

  private record DatabaseInfo(
      long database,
      String startTime,
      @Nullable String schema,
      boolean hasLog,
      boolean schemaDenied,
      boolean loaded) {}

  private final UUID sidecarId;

  /**
   * The start time of the server that uses this sidecar. It is kept because a database without the
   * extension cannot tell which sidecar its server uses.
   */
  private volatile String ownStartTime = "";

  SurveyReader(UUID sidecarId) {
    this.sidecarId = sidecarId;
  }

  /** Whether some database has shown that this sidecar serves the server. */
  boolean serves(ClusterStatus cluster) {
    return ownStartTime.equals(cluster.server().startTime());
  }

  Survey take(Sql sql, ClusterStatus cluster, ClusterStatus.Database database) throws SQLException {
    DatabaseInfo info =
        sql.rows(
                DATABASE_INFO,
                row ->
                    new DatabaseInfo(
                        row.getLong(1),
                        row.getString(2),
                        row.getString(3),
                        row.getBoolean(4),
                        row.getBoolean(5),
                        row.getBoolean(6)))
            .get(0);
    // The connection was made by name, and the name may now be another database's.
    if (info.database() != database.oid()
        || !info.startTime().equals(cluster.server().startTime())) {
      throw new SQLException("the database has been replaced", Sessions.LEFT);
    }
    String schema = info.schema();
    if (schema == null) {
      return new Survey(null, info.hasLog() && serves(cluster), List.of());
    }
    if (!info.loaded()) {
      throw new SQLException("the extension has lost its access method lisa");
    }
    if (info.schemaDenied()) {
      throw new SQLException("this role may not use schema " + schema + ". Run lsi install there");
    }
    Optional<UUID> seen =
        sql.rows(
                "SELECT " + schema + ".lsi_sidecar_id()",
                row -> Optional.ofNullable(row.getObject(1, UUID.class)))
            .get(0);
    if (!seen.equals(Optional.of(sidecarId))) {
      throw new SQLException(
          "its server does not use this sidecar. Check that the connection options of lsi serve"
              + " name the right server, and that lsi.socket there is this sidecar's socket");
    }
    ownStartTime = info.startTime();
    return new Survey(
        schema, info.hasLog(), sql.rows(INDEXES.formatted(schema), SurveyReader::read));
  }

  private static Survey.Index read(ResultSet row) throws SQLException {
    return new Survey.Index(
        row.getLong(1),
        row.getString(2),
        row.getLong(3),
        row.getObject(4, UUID.class),
        row.getString(5),
        row.getBoolean(6),
        row.getLong(7),
        row.getLong(8),
        Objects.requireNonNullElse(row.getString(9), ""));
  }
}
