package org.pglsi.server.upkeep;

import java.sql.SQLException;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.pglsi.server.jdbc.Sql;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** What upkeep did: in the sidecar's log at once, and in the database's table at the next visit. */
final class UpkeepLog {
  private static final Logger LOG = LoggerFactory.getLogger(UpkeepLog.class);
  private static final int MAX_WAITING = 1000;
  private static final int MAX_ROWS = 10_000;

  private static final String INSERT =
      "INSERT INTO lsi_meta.upkeep_log (at, action, index_name, build, detail)"
          + " VALUES (?, ?, ?, ?::uuid, ?)";
  private static final String PRUNE =
      "DELETE FROM lsi_meta.upkeep_log WHERE id <= (SELECT max(id) FROM lsi_meta.upkeep_log) - ?";

  enum Action {
    REBUILD,
    RELEARN,
    REMOVAL,
    FAILURE;

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private record Entry(
      long database,
      OffsetDateTime at,
      Action action,
      @Nullable String index,
      @Nullable UUID build,
      String detail) {}

  private final Deque<Entry> waiting = new ArrayDeque<>();
  private final Map<Action, Long> counts = new EnumMap<>(Action.class);

  /** Records an action on an index or a build of the database with this OID, or 0 for none. */
  synchronized void add(
      long database, Action action, @Nullable String index, @Nullable UUID build, String detail) {
    counts.merge(action, 1L, Long::sum);
    LOG.atLevel(action == Action.FAILURE ? Level.WARN : Level.INFO)
        .log(
            "{} of {}{}: {}",
            action.word(),
            index != null ? "index " + index : "build " + build,
            database != 0 ? " in database " + database : "",
            detail);
    if (database != 0) {
      if (waiting.size() == MAX_WAITING) {
        waiting.removeFirst();
      }
      waiting.add(
          new Entry(database, OffsetDateTime.now(ZoneOffset.UTC), action, index, build, detail));
    }
  }

  synchronized Map<String, Long> counts() {
    Map<String, Long> byWord = new TreeMap<>();
    for (Action action : Action.values()) {
      byWord.put(action.word(), counts.getOrDefault(action, 0L));
    }
    return byWord;
  }

  synchronized boolean isWaitingFor(long database) {
    return waiting.stream().anyMatch(entry -> entry.database() == database);
  }

  /** Moves a database's entries into its table. A table that refuses them holds up no upkeep. */
  void store(Sql sql, long database, Survey survey) {
    List<Entry> entries = take(database);
    if (entries.isEmpty() || !survey.hasLog()) {
      return;
    }
    try {
      for (Entry entry : entries) {
        sql.call(
            INSERT,
            entry.at(),
            entry.action().word(),
            nameOf(entry, survey),
            entry.build(),
            entry.detail());
      }
      sql.call(PRUNE, MAX_ROWS);
    } catch (SQLException e) {
      LOG.warn("Cannot write lsi_meta.upkeep_log in database {}: {}", database, Sql.describe(e));
    }
  }

  private synchronized List<Entry> take(long database) {
    List<Entry> taken = waiting.stream().filter(entry -> entry.database() == database).toList();
    waiting.removeIf(entry -> entry.database() == database);
    return taken;
  }

  private static @Nullable String nameOf(Entry entry, Survey survey) {
    if (entry.index() != null) {
      return entry.index();
    }
    return survey.indexes().stream()
        .filter(index -> Objects.equals(index.build(), entry.build()))
        .map(Survey.Index::name)
        .findFirst()
        .orElse(null);
  }
}
