package org.pglsi.cli.compare;

import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.connect.ConnectionSettings;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.install.MetaSchema;
import org.pglsi.cli.progress.BuildProgress;
import org.pglsi.server.jdbc.Sql;
import org.postgresql.util.PSQLException;
import org.postgresql.util.PSQLWarning;
import org.postgresql.util.ServerErrorMessage;

/** The connection that a comparison runs on. It keeps the warnings that its queries raise. */
final class Session {
  interface Step {
    void run() throws SQLException;
  }

  private final Connection connection;
  private final List<String> warnings = new ArrayList<>();
  private final Sql sql;
  private final String schema;

  Session(Connection connection) throws SQLException {
    this.connection = connection;
    this.sql = new Sql(connection, warning -> warnings.add(explain(warning)));
    // Otherwise the server would go on building or measuring after Ctrl-C.
    sql.execute("SET client_connection_check_interval = '1s'");
    List<String> schemas =
        sql.rows(
            "SELECT extnamespace::pg_catalog.regnamespace FROM pg_catalog.pg_extension"
                + " WHERE extname OPERATOR(pg_catalog.=) 'lsi'",
            row -> row.getString(1));
    if (schemas.isEmpty()) {
      throw new CommandException(
          "the lsi extension is not installed in database \"" + connection.getCatalog() + "\"",
          "Run lsi install, or name another database with --dbname.");
    }
    schema = schemas.get(0);
  }

  /** One of the extension's functions, as SQL. */
  String function(String name) {
    return schema + "." + name;
  }

  /** Runs statements. The warnings of its prepared ones go to {@link #warnings}. */
  Sql sql() {
    return sql;
  }

  /**
   * Runs SQL that the extension wrote, in the open transaction, on the path that it wrote it for.
   */
  void executeConfined(String statement) throws SQLException {
    String confine = function("lsi_compare_confine()");
    // Release 0.1.0's SQL objects know no other path than the caller's.
    if (sql.rows("SELECT pg_catalog.to_regprocedure(?) IS NULL", row -> row.getBoolean(1), confine)
        .get(0)) {
      sql.execute(statement);
      return;
    }
    sql.execute("SELECT " + confine);
    sql.execute(statement);
    sql.execute("SELECT " + function("lsi_compare_unconfine()"));
  }

  void requireTrustedHistory() throws SQLException {
    MetaSchema.requireTrusted(connection);
  }

  /** Runs a step of the open transaction, which survives its failure. Returns that, if any. */
  @Nullable SQLException attempt(Step step) throws SQLException {
    Savepoint before = connection.setSavepoint();
    try {
      step.run();
      connection.releaseSavepoint(before);
      return null;
    } catch (SQLException e) {
      // Classes 08 and 57 are a lost connection and a cancel, which end the whole run.
      if (String.valueOf(e.getSQLState()).matches("(08|57).*")) {
        throw e;
      }
      connection.rollback(before);
      return e;
    }
  }

  /** Shows this session's index builds until the result is closed. */
  BuildProgress showBuilds(ConnectionSettings server, PrintWriter err) throws SQLException {
    return BuildProgress.of(connection, server, err);
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** The server's message and hint, in one line. */
  static String explain(SQLException e) {
    ServerErrorMessage server =
        e instanceof PSQLWarning warning
            ? warning.getServerErrorMessage()
            : e instanceof PSQLException error ? error.getServerErrorMessage() : null;
    if (server == null) {
      return String.valueOf(e.getMessage());
    }
    return server.getMessage() + (server.getHint() == null ? "" : ". " + server.getHint());
  }
}
