package org.pglsi.server.upkeep;

import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.pglsi.server.jdbc.Sql;
import org.pglsi.server.upkeep.UpkeepLog.Action;

/**
 * Sends one database's journals to the sidecar by calling {@code lsi_catch_up}, and trims a journal
 * when it is long or its writes have paused.
 */
final class CatchUp {
  private static final String LOCK_NOT_AVAILABLE = "55P03";

  /** An index that was dropped since the survey gives no row, and one that is locked gives NULL. */
  private static final String CALL =
      "SELECT %s.lsi_catch_up(oid::regclass, ?::boolean) FROM pg_class WHERE oid = ?::bigint::oid";

  private final class Journal {
    final Retry retry = new Retry(settings.poll(), settings.round());
    long entries;
    long grewAt = System.nanoTime();
    int failures;
  }

  private final UpkeepSettings settings;
  private final UpkeepLog log;
  private final long database;
  private final Map<Long, Journal> journals = new HashMap<>();

  CatchUp(UpkeepSettings settings, UpkeepLog log, long database) {
    this.settings = settings;
    this.log = log;
    this.database = database;
  }

  /**
   * Returns whether every journal is empty. With {@code trimAll}, each is trimmed without waiting
   * for a pause in its writes.
   */
  boolean run(Sql sql, Survey survey, boolean trimAll) throws SQLException {
    Set<Long> listed = survey.indexes().stream().map(Survey.Index::oid).collect(Collectors.toSet());
    journals.keySet().retainAll(listed);
    boolean empty = true;
    for (Survey.Index index : survey.indexes()) {
      if (index.isReady() && (index.pending() > 0 || index.journalEntries() > 0)) {
        empty = false;
        serve(sql, survey, index, trimAll);
      } else if (!index.isBusy()) {
        journals.remove(index.oid());
      }
    }
    return empty;
  }

  /** Whether some journal has failed to be applied more than once in a row. */
  boolean isFailing() {
    return journals.values().stream().anyMatch(journal -> journal.failures >= 2);
  }

  /** Whether a journal has been quiet for long enough to be trimmed. */
  boolean hasPausedSince(long nanoTime) {
    long now = System.nanoTime();
    return journals.values().stream()
        .mapToLong(journal -> journal.grewAt + settings.pause().toNanos())
        .anyMatch(paused -> paused - nanoTime > 0 && now - paused >= 0);
  }

  private void serve(Sql sql, Survey survey, Survey.Index index, boolean trimAll)
      throws SQLException {
    Journal journal = journals.computeIfAbsent(index.oid(), oid -> new Journal());
    if (index.journalEntries() != journal.entries) {
      journal.entries = index.journalEntries();
      journal.grewAt = System.nanoTime();
    }
    boolean trim =
        trimAll
            || journal.entries >= settings.checkpointEntries()
            || System.nanoTime() - journal.grewAt >= settings.pause().toNanos();
    if (!journal.retry.isDue() || (!trim && index.pending() == 0)) {
      return;
    }
    try {
      String call = CALL.formatted(survey.schema());
      if (sql.rows(call, row -> row.getObject(1) == null, trim, index.oid()).contains(true)) {
        return;
      }
      journal.retry.reset();
      journal.failures = 0;
      if (trim) {
        journals.remove(index.oid());
      }
    } catch (SQLException e) {
      if (sql.connection().isClosed()) {
        throw e;
      }
      if (!LOCK_NOT_AVAILABLE.equals(e.getSQLState())) {
        journal.retry.later();
        // The first failure is usually a race with DROP INDEX, so only the second is logged.
        if (++journal.failures == 2) {
          String detail = "cannot catch up: " + Sql.describe(e);
          log.add(database, Action.FAILURE, index.name(), index.build(), detail);
        }
      }
    }
  }
}
