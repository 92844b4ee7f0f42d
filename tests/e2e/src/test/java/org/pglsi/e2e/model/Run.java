package org.pglsi.e2e.model;

import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import org.pglsi.e2e.harness.Database;

/** What the clients of one run share. */
record Run(Database db, List<Subject> subjects, Pace pace, Tally tally) {
  /** The sidecar is away, the index needs a rebuild, or the transaction must be tried again. */
  private static final Set<String> PROMISED = Set.of("HV00N", "55000", "40001");

  /** A deadlock, a lock timeout, and a table or index that is dropped or renamed just now. */
  private static final Set<String> OF_DDL = Set.of("40P01", "55P03", "42P01", "42704");

  /** A connection that is lost or refused. The server's log shows that only a kill caused it. */
  private static final String OF_A_KILL = "08...|57P0[123]";

  /** Counts an error that the run allows, and fails on any other. */
  void tolerate(SQLException error) {
    String state = String.valueOf(error.getSQLState());
    if (!PROMISED.contains(state) && !OF_DDL.contains(state) && !state.matches(OF_A_KILL)) {
      throw new AssertionError("error " + state + ": " + error.getMessage(), error);
    }
    tally.count("errors", state);
  }

  /** Mostly the same one for a while, so that the clients meet. */
  Subject pick(Shapes shapes) {
    return shapes.chance(25)
        ? shapes.oneOf(subjects)
        : subjects.get(pace.taken() / 150 % subjects.size());
  }
}
