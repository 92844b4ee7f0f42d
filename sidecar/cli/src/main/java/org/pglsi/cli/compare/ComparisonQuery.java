package org.pglsi.cli.compare;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Calls {@code lsi_compare}, or its twin for the user's queries. The server does all measuring. */
final class ComparisonQuery {
  private ComparisonQuery() {}

  /**
   * @param table a quoted name
   * @param statements the user's queries, or none for the generated workloads
   * @param arguments by the function's parameter names; those absent keep its defaults
   */
  static Comparison run(
      Session session,
      String table,
      List<String> statements,
      Map<String, Object> arguments,
      TrialIndexes trial)
      throws SQLException {
    List<Object> values = new ArrayList<>(List.of(table));
    StringBuilder call = new StringBuilder();
    if (statements.isEmpty()) {
      call.append(session.function("lsi_compare"))
          .append("(?::pg_catalog.text::pg_catalog.regclass");
    } else {
      call.append(session.function("lsi_compare_own"))
          .append("(?::pg_catalog.text::pg_catalog.regclass, ?::pg_catalog.text[]");
      values.add(statements.toArray(String[]::new));
    }
    arguments.keySet().forEach(name -> call.append(", ").append(name).append(" => ?"));
    values.addAll(arguments.values());
    List<Object> rows =
        session
            .sql()
            .rows(
                "SELECT * FROM " + call + ")",
                row ->
                    row.getString("workload") != null
                        ? Measurement.read(row)
                        : new Comparison.LeftOut(
                            row.getString("index_name"),
                            row.getString("kind"),
                            row.getString("note")),
                values.toArray());
    List<Comparison.Index> indexes = indexes(session, table, trial);
    return session
        .sql()
        .rows(
            "SELECT greatest(reltuples, 0)::bigint,"
                + " pg_catalog.split_part(pg_catalog.current_setting('server_version'), ' ', 1)"
                + " FROM pg_catalog.pg_class WHERE oid OPERATOR(pg_catalog.=) ?::pg_catalog.text::pg_catalog.regclass",
            row ->
                new Comparison(
                    Comparison.FORMAT_VERSION,
                    table,
                    row.getLong(1),
                    row.getString(2),
                    statements,
                    indexes,
                    only(Measurement.class, rows).toList(),
                    Stream.concat(only(Comparison.LeftOut.class, rows), trial.failures().stream())
                        .toList(),
                    session.warnings()),
            table)
        .get(0);
  }

  /** Finds a mistake in the user's queries before anything is built. Not for a transaction. */
  static void check(Session session, List<String> statements) throws SQLException {
    session
        .sql()
        .rows(
            "SELECT " + session.function("lsi_compare_own_check(?::pg_catalog.text[])"),
            row -> true,
            (Object) statements.toArray(String[]::new));
  }

  private static List<Comparison.Index> indexes(Session session, String table, TrialIndexes trial)
      throws SQLException {
    return session
        .sql()
        .rows(
            "SELECT index_name::pg_catalog.text, kind, learned, pg_catalog.pg_get_indexdef(index_name) FROM pg_catalog.unnest("
                + session.function(
                    "lsi_compare_contenders(?::pg_catalog.text::pg_catalog.regclass))"),
            row ->
                new Comparison.Index(
                    row.getString(1),
                    row.getString(2),
                    row.getBoolean(3),
                    row.getString(4),
                    trial.seconds().get(row.getString(1))),
            table);
  }

  private static <T> Stream<T> only(Class<T> type, List<?> rows) {
    return rows.stream().filter(type::isInstance).map(type::cast);
  }
}
