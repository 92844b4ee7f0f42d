package org.pglsi.cli.compare;

import static java.util.stream.Collectors.joining;

import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.text.TextTable;

/** The table {@code lsi_meta.comparisons}. The session must not be in a transaction. */
final class RunHistory {
  /** A table's name with its schema, or as it was given if there is no such table. */
  private static final String FULL_NAME =
      "(SELECT coalesce((pg_catalog.pg_identify_object('pg_catalog.pg_class'::pg_catalog.regclass,"
          + " pg_catalog.to_regclass(name), 0)).identity, name)"
          + " FROM CAST(? AS pg_catalog.text) name)";

  private RunHistory() {}

  /** Returns a line that says what became of the run. To fail to keep it is no error. */
  static String keep(Session session, Comparison comparison) {
    String summary =
        comparison.recommendations().stream().map(Recommendation::headline).collect(joining("; "));
    try {
      session.requireTrustedHistory();
      List<Long> id =
          session
              .sql()
              .rows(
                  "INSERT INTO lsi_meta.comparisons (table_name, summary, result) VALUES ("
                      + FULL_NAME
                      + ", ?, ?::pg_catalog.jsonb) RETURNING id",
                  row -> row.getLong(1),
                  comparison.table(),
                  (summary + " " + Labels.verdict(comparison)).strip(),
                  comparison.toJson());
      return "Kept as run " + id.get(0) + "; lsi compare --history lists the runs.";
    } catch (SQLException e) {
      return notKept(explain(e));
    } catch (CommandException e) {
      return notKept(e);
    }
  }

  private static String notKept(CommandException why) {
    return "This run is not kept: " + why.getMessage() + ". " + why.hint();
  }

  /** The runs on one table or on all, oldest first. */
  static String list(Session session, @Nullable String table, boolean markdown) {
    List<List<String>> runs;
    try {
      session.requireTrustedHistory();
      runs =
          session
              .sql()
              .rows(
                  "SELECT id, pg_catalog.to_char(at, 'YYYY-MM-DD HH24:MI'), run_by, table_name, summary"
                      + " FROM lsi_meta.comparisons WHERE table_name OPERATOR(pg_catalog.=) coalesce("
                      + FULL_NAME
                      + ", table_name) ORDER BY id",
                  row ->
                      List.of(
                          row.getString(1),
                          row.getString(2),
                          row.getString(3),
                          row.getString(4),
                          row.getString(5)),
                  table);
    } catch (SQLException e) {
      throw explain(e);
    }
    if (runs.isEmpty()) {
      return "No run is kept" + (table == null ? "" : " for " + table) + ".\n";
    }
    TextTable text = new TextTable(List.of("Run", "At", "By", "Table", "Outcome"), 5);
    runs.forEach(text::add);
    return markdown ? text.markdown() : text.plain();
  }

  private static CommandException explain(SQLException e) {
    return switch (String.valueOf(e.getSQLState())) {
      case "3F000", "42P01" ->
          new CommandException("there is no table lsi_meta.comparisons", "Run lsi install.", e);
      case "42501" ->
          new CommandException(
              "this role may not use lsi_meta.comparisons",
              "It needs USAGE on the schema, and SELECT and INSERT on the table.",
              e);
      default ->
          new CommandException(Session.explain(e), "Runs are kept in lsi_meta.comparisons.", e);
    };
  }
}
