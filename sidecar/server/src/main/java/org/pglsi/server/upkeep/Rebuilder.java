package org.pglsi.server.upkeep;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.pglsi.server.jdbc.Sql;
import org.pglsi.server.upkeep.UpkeepLog.Action;

/** Rebuilds indexes concurrently, one at a time, and clears up after its interrupted rebuilds. */
final class Rebuilder {
  /**
   * A concurrent rebuild waits for older transactions, and the other rebuilds wait for it. So it
   * gives up after this long, and waits twice as long at each later attempt.
   */
  private static final Duration FIRST_LOCK_TIMEOUT = Duration.ofSeconds(15);

  private static final int MAX_DOUBLINGS = 8;

  /**
   * Finds DDL locks on the index's table. Autovacuum does not count, since it cancels itself for a
   * waiting lock. It is recognized by having no user, because this role may not see backend types.
   */
  private static final String TABLE_IN_USE =
      """
      SELECT FROM pg_locks l LEFT JOIN pg_stat_activity a USING (pid)
      WHERE l.database = ?::bigint::oid
        AND l.relation = (SELECT indrelid FROM pg_index WHERE indexrelid = ?::bigint::oid)
        AND l.mode IN ('ShareUpdateExclusiveLock', 'ShareLock', 'ShareRowExclusiveLock',
                       'ExclusiveLock', 'AccessExclusiveLock')
        AND (a.pid IS NULL OR a.usesysid IS NOT NULL)
      """;

  /**
   * An index to rebuild. It is identified by name, because each rebuild gives the index a new OID.
   */
  private record Target(long database, String name) {}

  private final class Attempts {
    final Retry retry = Retry.afterFailure(settings);
    int count;

    /** Counts an attempt, and returns how long it may wait for a lock. */
    Duration begin() {
      return FIRST_LOCK_TIMEOUT.multipliedBy(1L << Math.min(count++, MAX_DOUBLINGS));
    }
  }

  private interface Step {
    void run(Sql sql, Survey survey, Attempts attempts) throws SQLException, IOException;
  }

  private final UpkeepSettings settings;
  private final Path directory;
  private final Executor thread;
  private final Sessions sessions;
  private final SurveyReader surveyReader;
  private final UpkeepLog log;
  private final List<RebuildIntent> intents;
  private final Set<Target> queued = ConcurrentHashMap.newKeySet();

  /**
   * The attempts on each index, kept until it is seen ready, since a rebuild can succeed and not
   * help.
   */
  private final Map<Target, Attempts> attempts = new ConcurrentHashMap<>();

  Rebuilder(
      UpkeepSettings settings,
      Path directory,
      Executor thread,
      Sessions sessions,
      SurveyReader surveyReader,
      UpkeepLog log)
      throws IOException {
    this.settings = settings;
    this.directory = directory;
    this.thread = thread;
    this.sessions = sessions;
    this.surveyReader = surveyReader;
    this.log = log;
    this.intents = new CopyOnWriteArrayList<>(RebuildIntent.readAll(directory));
  }

  /** Queues what a survey calls for, and is true if it calls for nothing. */
  boolean request(Sql sql, ClusterStatus cluster, ClusterStatus.Database database, Survey survey)
      throws SQLException, IOException {
    if (!surveyReader.serves(cluster)) {
      return intentsOf(database).isEmpty();
    }
    Set<Target> wanted = new HashSet<>();
    for (RebuildIntent intent : intentsOf(database)) {
      intent.lookForCopy(sql);
      Target target = new Target(database.oid(), "with OID " + intent.index());
      wanted.add(target);
      queue(
          cluster,
          database,
          target,
          (own, fresh, tries) -> dropLeftovers(own, fresh, intent, tries));
    }
    for (Survey.Index index : survey.indexes()) {
      Target target = new Target(database.oid(), index.name());
      if (index.wantsRebuild()) {
        queue(
            cluster,
            database,
            target,
            (own, fresh, tries) -> rebuild(own, fresh, database, index, tries));
      }
      if (index.wantsRebuild() || index.isBusy()) {
        wanted.add(target);
      }
    }
    attempts.keySet().removeIf(key -> key.database() == database.oid() && !wanted.contains(key));
    return wanted.isEmpty();
  }

  /** Forgets the databases that are gone. */
  void retain(ClusterStatus cluster) throws IOException {
    attempts.keySet().removeIf(target -> !cluster.has(target.database()));
    for (RebuildIntent intent : intents) {
      if (surveyReader.serves(cluster) && queued.isEmpty() && !cluster.has(intent.database())) {
        discard(intent);
      }
    }
  }

  private List<RebuildIntent> intentsOf(ClusterStatus.Database database) {
    return intents.stream().filter(intent -> intent.database() == database.oid()).toList();
  }

  private void queue(
      ClusterStatus cluster, ClusterStatus.Database database, Target target, Step step) {
    Attempts tries = attempts.computeIfAbsent(target, key -> new Attempts());
    if (!queued.contains(target) && tries.retry.isDue() && queued.add(target)) {
      try {
        thread.execute(() -> attempt(cluster, database, target, tries, step));
      } catch (RuntimeException | Error e) {
        queued.remove(target);
        throw e;
      }
    }
  }

  private void attempt(
      ClusterStatus cluster,
      ClusterStatus.Database database,
      Target target,
      Attempts tries,
      Step step) {
    int before = tries.count;
    try {
      sessions.run(
          database.name(),
          sql -> {
            Survey survey = surveyReader.take(sql, cluster, database);
            step.run(sql, survey, tries);
            return survey;
          });
    } catch (SQLException | IOException | RuntimeException | Error e) {
      if (!Sessions.hasLeft(e)) {
        String detail = "cannot rebuild: " + Sql.describe(e);
        log.add(database.oid(), Action.FAILURE, target.name(), null, detail);
        tries.count = before + 1;
      }
    } finally {
      if (tries.count > before) {
        tries.retry.later();
      }
      queued.remove(target);
    }
  }

  private void rebuild(
      Sql sql,
      Survey survey,
      ClusterStatus.Database database,
      Survey.Index queuedAs,
      Attempts tries)
      throws SQLException, IOException {
    // Time has passed in the queue. A user may have rebuilt, renamed or dropped the index.
    Survey.Index index =
        survey.indexes().stream()
            .filter(found -> found.oid() == queuedAs.oid() && found.wantsRebuild())
            .findFirst()
            .orElse(null);
    if (index == null
        || intentsOf(database).stream().anyMatch(intent -> intent.index() == index.oid())
        || isTableInUse(sql, database.oid(), index.oid())) {
      return;
    }
    long start = System.nanoTime();
    RebuildIntent intent = RebuildIntent.write(sql, directory, database.oid(), index.oid());
    intents.add(intent);
    Sessions.withLockTimeout(sql, tries.begin(), call(survey, "lsi_rebuild", index.oid()));
    discard(intent);
    long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
    String detail = "rebuilt in %d ms (%s)".formatted(millis, index.reason());
    log.add(database.oid(), Action.REBUILD, index.name(), index.build(), detail);
  }

  private void dropLeftovers(Sql sql, Survey survey, RebuildIntent intent, Attempts tries)
      throws SQLException, IOException {
    // The backend of a killed sidecar goes on for a moment, and may yet swap the names.
    if (!intents.contains(intent) || isTableInUse(sql, intent.database(), intent.index())) {
      return;
    }
    for (RebuildIntent.Leftover leftover : intent.leftovers(sql)) {
      Sessions.withLockTimeout(
          sql, tries.begin(), call(survey, "lsi_drop_leftover", leftover.oid()));
      log.add(
          intent.database(),
          Action.REMOVAL,
          leftover.name(),
          null,
          "an interrupted rebuild left it");
    }
    discard(intent);
  }

  /**
   * The extension's procedures do for the role what SQL allows only an index's owner. The argument
   * has exactly their type, or an overload made by the schema's owner could be chosen.
   */
  private static String call(Survey survey, String procedure, long index) {
    return "CALL " + survey.schema() + "." + procedure + "(" + index + "::bigint::oid::regclass)";
  }

  private void discard(RebuildIntent intent) throws IOException {
    intent.discard();
    intents.remove(intent);
  }

  private static boolean isTableInUse(Sql sql, long database, long index) throws SQLException {
    return !sql.rows(TABLE_IN_USE, row -> true, database, index).isEmpty();
  }
}
