package org.pglsi.e2e.model;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What one client has written. Clients change only their own rows, so the order of commits among
 * them does not matter. Rows are in the form of {@link Subject#ROW}.
 */
final class Ledger {
  private record Change(Subject subject, String row, boolean deleted) {
    void applyTo(Map<Long, String> rows) {
      long id = Long.parseLong(row.substring(0, row.indexOf(' ')));
      if (deleted) {
        rows.remove(id);
      } else {
        rows.put(id, row);
      }
    }
  }

  private final Map<Subject, Map<Long, String>> committed = new HashMap<>();
  private final List<Change> pending = new ArrayList<>();

  void wrote(Subject subject, List<String> rows) {
    rows.forEach(row -> pending.add(new Change(subject, row, false)));
  }

  void deleted(Subject subject, List<String> rows) {
    rows.forEach(row -> pending.add(new Change(subject, row, true)));
  }

  /** The number of uncommitted changes, which also serves as a savepoint. */
  int pending() {
    return pending.size();
  }

  void rollBackTo(int savepoint) {
    pending.subList(savepoint, pending.size()).clear();
  }

  void commit() {
    pending.forEach(change -> change.applyTo(committed(change.subject)));
    pending.clear();
  }

  /** The committed rows, by id. */
  Map<Long, String> committed(Subject subject) {
    return committed.computeIfAbsent(subject, unused -> new TreeMap<>());
  }
}
