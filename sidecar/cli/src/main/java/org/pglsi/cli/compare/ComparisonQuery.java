package org.pglsi.cli.compare;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.name.TableName;
import org.postgresql.util.PSQLWarning;
import org.postgresql.util.ServerErrorMessage;

/** Calls {@code lsi_compare}. All measuring happens in the server. */
final class ComparisonQuery {
  private ComparisonQuery() {}

  /**
   * @param table a quoted name
   * @param arguments by the function's parameter names; those absent keep its defaults
   */
  static Comparison run(Connection connection, String table, Map<String, Object> arguments)
      throws SQLException {
    try (Statement statement = connection.createStatement()) {
      // Otherwise the server would go on measuring after Ctrl-C.
      statement.execute("SET client_connection_check_interval = '1s'");
    }
    String function = extensionSchema(connection) + ".lsi_compare";
    if (!TableName.exists(connection, table)) {
      throw new CommandException(
          "table " + table + " does not exist",
          "Check its name and schema, or create it with lsi load.");
    }
    StringBuilder sql = new StringBuilder("SELECT * FROM " + function + "(?::text::regclass");
    arguments.keySet().forEach(name -> sql.append(", ").append(name).append(" => ?"));
    try (PreparedStatement call = connection.prepareStatement(sql + ")")) {
      int place = 1;
      call.setString(place++, table);
      for (Object value : arguments.values()) {
        call.setObject(place++, value);
      }
      List<Measurement> measurements = new ArrayList<>();
      List<Comparison.LeftOut> leftOut = new ArrayList<>();
      try (ResultSet row = call.executeQuery()) {
        while (row.next()) {
          if (row.getString("workload") != null) {
            measurements.add(Measurement.read(row));
          } else {
            leftOut.add(
                new Comparison.LeftOut(
                    row.getString("index_name"), row.getString("kind"), row.getString("note")));
          }
        }
      }
      return new Comparison(
          Comparison.FORMAT_VERSION, table, measurements, leftOut, warnings(call));
    }
  }

  private static String extensionSchema(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet row =
            statement.executeQuery(
                "SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'lsi'")) {
      if (!row.next()) {
        throw new CommandException(
            "the lsi extension is not installed in database \"" + connection.getCatalog() + "\"",
            "Run lsi install, or name another database with --dbname.");
      }
      return row.getString(1);
    }
  }

  private static List<String> warnings(Statement statement) throws SQLException {
    List<String> warnings = new ArrayList<>();
    for (SQLWarning w = statement.getWarnings(); w != null; w = w.getNextWarning()) {
      ServerErrorMessage server = w instanceof PSQLWarning p ? p.getServerErrorMessage() : null;
      String hint = server == null ? null : server.getHint();
      warnings.add(w.getMessage() + (hint == null ? "" : ". " + hint));
    }
    return warnings;
  }
}
