package org.pglsi.e2e.model;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Asks a client's questions, at once or through cursors. It needs an open transaction. */
final class Reader {
  private static final String USUAL_SETTINGS =
      "SET LOCAL enable_seqscan = on; SET LOCAL enable_bitmapscan = on;"
          + " SET LOCAL enable_indexscan = on";

  /** A question under way. It is by the index unless the planner has avoided that. */
  private record Asked(Subject subject, Question question, boolean byIndex) {}

  private record Cursor(String name, int depth, Asked asked, List<String> rows) {}

  private final Run run;
  private final Session session;
  private final Shapes shapes;
  private final List<Cursor> cursors = new ArrayList<>();
  private int declared;

  Reader(Run run, Session session, Shapes shapes) {
    this.run = run;
    this.session = session;
    this.shapes = shapes;
  }

  void ask(Subject subject) throws SQLException {
    ask(subject, Question.random(subject, shapes));
  }

  void ask(Subject subject, Question question) throws SQLException {
    Asked asked = prepare(subject, question);
    check(asked, session.column(question.sql()));
    restoreSettings(question);
  }

  /** Opens a cursor at a depth of savepoints, and reads its first rows. */
  void openCursor(Subject subject, int depth) throws SQLException {
    Asked asked = prepare(subject, Question.random(subject, shapes));
    String name = "c" + declared++;
    session.execute("DECLARE %s NO SCROLL CURSOR FOR %s".formatted(name, asked.question.sql()));
    restoreSettings(asked.question);
    List<String> rows = session.column("FETCH " + (1 + shapes.random().nextInt(4)) + " " + name);
    cursors.add(new Cursor(name, depth, asked, rows));
  }

  boolean hasCursor() {
    return !cursors.isEmpty();
  }

  void finishCursor() throws SQLException {
    Cursor cursor = cursors.remove(shapes.random().nextInt(cursors.size()));
    cursor.rows.addAll(session.column("FETCH ALL " + cursor.name));
    session.execute("CLOSE " + cursor.name);
    check(cursor.asked, cursor.rows);
    run.tally().count("questions", "read by a cursor");
  }

  /** A rollback closes the cursors that were opened at this depth or deeper. */
  void forgetCursorsFrom(int depth) {
    cursors.removeIf(cursor -> cursor.depth >= depth);
  }

  private Asked prepare(Subject subject, Question question) throws SQLException {
    run.tally().count("questions", "asked");
    if (question.route().node == null) {
      return new Asked(subject, question, true);
    }
    session.execute("SET LOCAL enable_seqscan = off; SET LOCAL " + question.route().setting);
    String plan = String.join("\n", session.column("EXPLAIN (COSTS OFF) " + question.sql()));
    return new Asked(
        subject, question, plan.contains(question.route().node + " " + subject.index()));
  }

  private void restoreSettings(Question question) throws SQLException {
    if (question.route().node != null) {
      session.execute(USUAL_SETTINGS);
    }
  }

  private void check(Asked asked, List<String> rows) {
    Tally tally = run.tally();
    tally.add("questions", "rows compared", asked.question.check(rows));
    tally.count("questions", asked.byIndex ? "answered" : "planned without the index");
    if (asked.byIndex) {
      tally.count("answers by route", asked.question.route());
      tally.count("answers by variant", asked.subject.label());
    }
  }
}
