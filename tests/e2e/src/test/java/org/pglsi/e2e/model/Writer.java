package org.pglsi.e2e.model;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;

/** Changes one client's rows, and enters each change in its ledger. */
final class Writer {
  /** Of one client in one table; deletes prevail above it. */
  static final int USUAL_ROWS = 120;

  private final int client;
  private final Session session;
  private final Shapes shapes;
  private final Ledger ledger;
  private long nextId;

  Writer(int client, Session session, Shapes shapes, Ledger ledger) {
    this.client = client;
    this.session = session;
    this.shapes = shapes;
    this.ledger = ledger;
    nextId = client * 1_000_000_000L;
  }

  /** Makes one change, and returns its name. */
  String change(Subject subject) throws SQLException {
    int choice = shapes.random().nextInt(100);
    int rows = ledger.committed(subject).size();
    if (rows > 2 * USUAL_ROWS && choice < 40) {
      return delete(subject, "id % 4 <> " + shapes.random().nextInt(4));
    } else if (choice < (rows < USUAL_ROWS ? 40 : 15)) {
      return insert(subject);
    } else if (choice < 45) {
      return choice < 40 || rows > USUAL_ROWS ? delete(subject, some()) : copy(subject);
    } else if (choice < 65) {
      return update(subject, "note = note + 1", "HOT update");
    } else if (choice < 75) {
      return update(subject, "tag = nullif((coalesce(tag, 0) + 1) % 7, 0)", "update");
    }
    String places = "(ARRAY[%s, %s, %s])[id %% 3 + 1]".formatted(point(), point(), point());
    return update(subject, "location = " + places, "update");
  }

  private String insert(Subject subject) throws SQLException {
    StringJoiner values = new StringJoiner(", ");
    for (int i = shapes.random().nextInt(12); i >= 0; i--) {
      values.add("(%d, %d, %s, %d, 0)".formatted(nextId++, client, point(), i));
    }
    ledger.wrote(subject, returning("INSERT INTO " + subject.table() + " VALUES " + values));
    return "insert";
  }

  /** Now and then more rows than a scan merges from the journal. */
  private String copy(Subject subject) throws SQLException {
    copy(subject, shapes.chance(25) ? 600 : 40);
    return "COPY";
  }

  void copy(Subject subject, int count) throws SQLException {
    StringBuilder lines = new StringBuilder();
    List<String> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      long id = nextId++;
      String location = shapes.location();
      lines.append(id + "\t" + client + "\t" + Objects.toString(location, "\\N") + "\t1\t0\n");
      rows.add(id + (location == null ? "" : " " + location) + " 1 0");
    }
    session.copy("COPY " + subject.table() + " FROM STDIN", lines.toString());
    ledger.wrote(subject, rows);
  }

  private String update(Subject subject, String assignment, String name) throws SQLException {
    String sql = "UPDATE %s SET %s WHERE client = %d AND %s";
    ledger.wrote(subject, returning(sql.formatted(subject.table(), assignment, client, some())));
    return name;
  }

  private String delete(Subject subject, String condition) throws SQLException {
    String sql = "DELETE FROM %s WHERE client = %d AND %s";
    ledger.deleted(subject, returning(sql.formatted(subject.table(), client, condition)));
    return "delete";
  }

  /** Empties the table, and puts back the other clients' rows. It needs READ COMMITTED. */
  void truncate(Subject subject) throws SQLException {
    String table = subject.table();
    session.execute("LOCK " + table + "; CREATE TEMP TABLE kept AS TABLE " + table);
    session.execute("TRUNCATE " + table);
    ledger.deleted(subject, returning("DELETE FROM kept WHERE client = " + client));
    session.execute("INSERT INTO " + table + " TABLE kept; DROP TABLE kept");
  }

  private String some() {
    return shapes.chance(20)
        ? "location <@ " + shapes.window()
        : "id % 23 = " + shapes.random().nextInt(23);
  }

  private String point() {
    String location = shapes.location();
    return location == null ? "NULL::point" : "point '" + location + "'";
  }

  private List<String> returning(String sql) throws SQLException {
    return session.column(sql + " RETURNING " + Subject.ROW);
  }
}
