package org.pglsi.cli.install;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.pglsi.cli.error.CommandException;
import org.pglsi.server.jdbc.Sql;

/**
 * The schema of our own tables. A database's owner can make one of that name first, with triggers
 * that would run as whoever writes there.
 */
public final class MetaSchema {
  static final String NAME = "lsi_meta";

  /** Safe on any search path. Only a superuser's session has something to lose. */
  private static final String OTHER_OWNER =
      """
      SELECT r.rolname
      FROM pg_catalog.pg_namespace n, pg_catalog.pg_roles r, pg_catalog.pg_roles me
      WHERE n.nspname OPERATOR(pg_catalog.=) 'lsi_meta'
        AND r.oid OPERATOR(pg_catalog.=) n.nspowner AND NOT r.rolsuper
        AND me.rolname OPERATOR(pg_catalog.=) session_user AND me.rolsuper
      """;

  private static final List<String> MADE_MEANWHILE = List.of("23505", "42P06");

  private MetaSchema() {}

  /** Makes the schema before Flyway looks for it, so that nobody can slip one in between. */
  static void claim(Connection connection) throws SQLException {
    try {
      new Sql(connection).execute("CREATE SCHEMA IF NOT EXISTS " + NAME);
    } catch (SQLException e) {
      if (!MADE_MEANWHILE.contains(String.valueOf(e.getSQLState()))) {
        throw e;
      }
    }
    requireTrusted(connection);
  }

  /** Throws if a superuser's session would use a schema that belongs to an ordinary role. */
  public static void requireTrusted(Connection connection) throws SQLException {
    List<String> owner = new Sql(connection).texts(OTHER_OWNER);
    if (!owner.isEmpty()) {
      throw new CommandException(
          "schema %s belongs to role \"%s\", which could gain a superuser's rights through it"
              .formatted(NAME, owner.get(0)),
          "Rename or drop that schema, and run lsi install.");
    }
  }
}
