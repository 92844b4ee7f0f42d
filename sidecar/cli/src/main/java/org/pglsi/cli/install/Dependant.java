package org.pglsi.cli.install;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.pglsi.server.jdbc.Sql;

/**
 * Something of the user's that would be dropped with the extension or our schema.
 *
 * @param description as PostgreSQL words it, such as "index public.towns_lisa"
 * @param holdsData whether it is a table or a column of one
 */
record Dependant(String description, boolean holdsData) {
  /**
   * Follows pg_depend as DROP ... CASCADE does: to what depends on an object, and from a part to
   * its whole, such as from a rule to its view. A table is ours only if the scripts in migrations/
   * make it.
   */
  private static final String QUERY =
      """
      WITH RECURSIVE roots (class, id) AS (
        SELECT tableoid, oid FROM pg_extension WHERE extname IN ('lsi', 'lsi_postgis')
        UNION ALL
        SELECT tableoid, oid FROM pg_namespace WHERE nspname = 'lsi_meta'
      ), ours (class, id) AS (
        TABLE roots
        UNION
        SELECT d.classid, d.objid
        FROM ours JOIN pg_depend d ON (d.refclassid, d.refobjid) = (class, id)
        WHERE (d.deptype IN ('e', 'i', 'a') OR class = 'pg_namespace'::regclass)
          AND NOT EXISTS (
            SELECT FROM pg_class c
            WHERE (c.tableoid, c.oid) = (d.classid, d.objid) AND c.relkind IN ('r', 'p')
              AND c.relname NOT IN ('flyway_schema_history', 'upkeep_log', 'comparisons'))
      ), dropped (class, id, part) AS (
        SELECT class, id, 0 FROM roots
        UNION
        SELECT step.* FROM dropped, LATERAL (
          SELECT classid, objid, objsubid FROM pg_depend
          WHERE (refclassid, refobjid) = (class, id) AND part IN (0, refobjsubid)
          UNION ALL
          SELECT refclassid, refobjid, refobjsubid FROM pg_depend
          WHERE (classid, objid) = (class, id) AND part IN (0, objsubid) AND deptype IN ('e', 'i')
        ) step
      )
      SELECT pg_describe_object(class, id, part) AS description,
        EXISTS (SELECT FROM pg_class c
                WHERE (c.tableoid, c.oid) = (class, id) AND c.relkind IN ('r', 'p'))
      FROM dropped
      WHERE (class, id) NOT IN (TABLE ours)
        AND (part = 0 OR (class, id, 0) NOT IN (TABLE dropped))
        AND NOT EXISTS (SELECT FROM pg_depend
                        WHERE (classid, objid, objsubid) = (class, id, 0) AND deptype = 'i')
      ORDER BY description
      """;

  static List<Dependant> findAll(Connection connection) throws SQLException {
    return new Sql(connection)
        .rowsAsWritten(QUERY, row -> new Dependant(row.getString(1), row.getBoolean(2)));
  }
}
