package org.pglsi.cli.compare;

import java.io.PrintWriter;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.connect.ConnectionSettings;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.progress.BuildProgress;

/**
 * The indexes that {@code --build} adds. Their transaction is never committed, so no other session
 * sees them, and they vanish however the command ends.
 *
 * @param seconds each one's build time, by its name
 */
record TrialIndexes(Map<String, Double> seconds, List<Comparison.LeftOut> failures) {
  static final TrialIndexes NONE = new TrialIndexes(Map.of(), List.of());

  private static final String INSUFFICIENT_PRIVILEGE = "42501";

  private record Missing(String kind, String name, String statement) {}

  /** Builds in the session's open transaction. A kind that refuses the key is left out. */
  static TrialIndexes build(
      Session session,
      ConnectionSettings server,
      String table,
      @Nullable String column,
      PrintWriter progress)
      throws SQLException {
    List<Missing> missing =
        session
            .sql()
            .rows(
                "SELECT * FROM "
                    + session.function(
                        "lsi_compare_missing(?::pg_catalog.text::pg_catalog.regclass, ?::pg_catalog.text)"),
                row -> new Missing(row.getString(1), row.getString(2), row.getString(3)),
                table,
                column);
    if (missing.isEmpty()) {
      return NONE;
    }
    progress.println(
        "Writes to " + table + " wait until the comparison ends (a SHARE lock); reads go on.");
    progress.flush();
    TrialIndexes trial = new TrialIndexes(new HashMap<>(), new ArrayList<>());
    for (Missing index : missing) {
      trial.add(session, server, index, progress);
    }
    return trial;
  }

  private void add(Session session, ConnectionSettings server, Missing index, PrintWriter progress)
      throws SQLException {
    SQLException failure;
    double elapsed;
    try (BuildProgress ignored = session.showBuilds(server, progress)) {
      long start = System.nanoTime();
      failure = session.attempt(() -> session.executeConfined(index.statement));
      elapsed = (double) (System.nanoTime() - start) / 1e9;
    }
    if (failure != null) {
      if (INSUFFICIENT_PRIVILEGE.equals(failure.getSQLState())) {
        throw new CommandException(
            "cannot build " + index.name + ": " + Session.explain(failure),
            "Building needs CREATE on the table's schema. Ask for it, or leave --build out.");
      }
      failures.add(
          new Comparison.LeftOut(
              index.name, index.kind, "left out: its build failed: " + Session.explain(failure)));
      return;
    }
    List<String> usable =
        session
            .sql()
            .rows(
                "SELECT indexrelid::pg_catalog.regclass::pg_catalog.text FROM pg_catalog.pg_index"
                    + " WHERE indexrelid OPERATOR(pg_catalog.=) ?::pg_catalog.text::pg_catalog.regclass AND NOT indcheckxmin",
                row -> row.getString(1),
                index.name);
    if (usable.isEmpty()) {
      throw new CommandException(
          "PostgreSQL will not use " + index.name + " yet: older transactions see updated rows",
          "Try again when those have ended, or create the indexes yourself.");
    }
    seconds.put(usable.get(0), elapsed);
    progress.println("Built " + usable.get(0) + " in " + Labels.seconds(elapsed));
    progress.flush();
  }
}
