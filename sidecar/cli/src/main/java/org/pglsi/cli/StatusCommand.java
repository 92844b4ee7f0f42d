package org.pglsi.cli;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import org.pglsi.cli.connect.ConnectionOptions;
import org.pglsi.cli.install.InstalledExtension;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

/** {@code lsi status}: the view lsi_indexes as a table. */
@Command(
    name = "status",
    description = "Show the learned indexes. Exits with 3 if one is not ready.")
final class StatusCommand implements Callable<Integer> {
  private static final int NOT_READY = 3;
  private static final List<String> HEADINGS =
      List.of("index", "table", "kind", "state", "entries", "size", "model", "journal");
  private static final int STATE_COLUMN = HEADINGS.indexOf("state");

  @Mixin ConnectionOptions options = new ConnectionOptions();

  @Override
  public Integer call() throws SQLException {
    List<List<String>> rows;
    try (Connection connection = options.connect()) {
      rows = read(connection);
    }
    if (rows.isEmpty()) {
      System.out.println(
          "No learned indexes. Make one with: CREATE INDEX ON t USING lisa (location);");
      return ExitCode.OK;
    }
    Set<String> states = new TreeSet<>();
    rows.forEach(row -> states.add(row.get(STATE_COLUMN)));
    rows.add(0, HEADINGS);
    print(rows);
    if (states.contains("unreachable")) {
      System.err.println("hint: The sidecar does not answer. Run lsi serve or lsi sandbox start.");
    }
    if (states.contains("needs_rebuild")) {
      System.err.println("hint: REINDEX an index that needs a rebuild.");
    }
    return states.equals(Set.of("ready")) ? ExitCode.OK : NOT_READY;
  }

  private static List<List<String>> read(Connection connection) throws SQLException {
    String query =
        "SELECT index_name::text, table_name::text, kind, state, entries,"
            + " pg_size_pretty(size_bytes), pg_size_pretty(model_bytes), journal_entries FROM "
            + InstalledExtension.find(connection).schema()
            + ".lsi_indexes ORDER BY 2, 1";
    List<List<String>> rows = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(query)) {
      while (result.next()) {
        List<String> row = new ArrayList<>();
        for (int column = 1; column <= HEADINGS.size(); column++) {
          row.add(Objects.requireNonNullElse(result.getString(column), "-"));
        }
        rows.add(row);
      }
    }
    return rows;
  }

  /** Names to the left and figures to the right. */
  private static void print(List<List<String>> rows) {
    List<String> formats = new ArrayList<>();
    for (int column = 0; column < HEADINGS.size(); column++) {
      int width = 0;
      for (List<String> row : rows) {
        width = Math.max(width, row.get(column).length());
      }
      formats.add((column <= STATE_COLUMN ? "%-" : "%") + width + "s");
    }
    String format = String.join("  ", formats);
    rows.forEach(row -> System.out.println(format.formatted(row.toArray())));
  }
}
