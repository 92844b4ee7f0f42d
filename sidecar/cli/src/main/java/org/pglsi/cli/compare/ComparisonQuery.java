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
      call.append(session.function("lsi_compare")).append("(?::text::regclass");
    } else {
      call.append(session.function("lsi_compare_own")).append("(?::text::regclass, ?::text[]");
      values.add(statements.toArray(String[]::new));
    }
    arguments.keySet().forEach(name -> call.append(", ").append(name).append(" => ?"));
    values.addAll(arguments.values());
    List<Object> rows =
        session.query(
            "SELECT * FROM " + call + ")",
            row ->
                row.getString("workload") != null
                    ? Measurement.read(row)
                    : new Comparison.LeftOut(
                        row.getString("index_name"), row.getString("kind"), row.getString("note")),
            values.toArray());
    List<Comparison.Index> indexes = indexes(session, table, trial);
    return session
        .query(
            "SELECT greatest(reltuples, 0)::bigint,"
                + " split_part(current_setting('server_version'), ' ', 1)"
                + " FROM pg_class WHERE oid = ?::text::regclass",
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
    session.query(
        "SELECT " + session.function("lsi_compare_own_check(?::text[])"),
        row -> true,
        (Object) statements.toArray(String[]::new));
  }

  private static List<Comparison.Index> indexes(Session session, String table, TrialIndexes trial)
      throws SQLException {
    return session.query(
        "SELECT index_name::text, kind, learned, pg_get_indexdef(index_name) FROM unnest("
            + session.function("lsi_compare_contenders(?::text::regclass))"),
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
