package org.pglsi.server.upkeep;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.pglsi.server.jdbc.Sql;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The visits to one database: when the next is due, and what it does. One runs at a time. */
final class DatabaseVisits {
  private static final Logger LOG = LoggerFactory.getLogger(DatabaseVisits.class);

  /**
   * The least time between visits for writes to a database with no learned index. It can be long,
   * because the first build there brings a visit anyway.
   */
  private static final Duration WITHOUT_INDEXES = Duration.ofSeconds(10);

  private static final Duration LONGEST_AFTER_FAILURE = Duration.ofSeconds(30);

  private final UpkeepContext context;
  private final CatchUp catchUp;
  private final Retry whileUnfinished;
  private final Retry afterFailure;
  private final ChangeDetector changes;
  private long visitedAt = System.nanoTime();
  private long roundAt = visitedAt;
  private boolean hasIndexes;
  private boolean finished;
  private int failures;
  private String reported = "";
  private boolean connectDenied;

  private volatile @Nullable String trouble;

  /**
   * Whether a visit is running. Being volatile, it also publishes the other fields between the
   * launcher's thread and the visiting one.
   */
  private volatile boolean running;

  DatabaseVisits(UpkeepContext context, long database) {
    UpkeepSettings settings = context.settings();
    this.context = context;
    this.catchUp = new CatchUp(settings, context.log(), database);
    this.changes = new ChangeDetector(settings);
    this.whileUnfinished = new Retry(settings.poll(), settings.round());
    this.afterFailure = new Retry(settings.poll(), LONGEST_AFTER_FAILURE);
  }

  /**
   * Whether a visit is due. If so, the caller must have {@link #visit} run, or {@link #release} it.
   */
  boolean claim(ClusterStatus cluster, ClusterStatus.Database database) {
    warnIfConnectDenied(cluster, database);
    if (running || !database.isAvailable() || !afterFailure.isDue()) {
      return false;
    }
    boolean hasIndexesOrBuilds = hasIndexes || !cluster.buildsOf(database).isEmpty();
    boolean changed =
        hasIndexesOrBuilds
            ? changes.hasChanged(cluster, database)
            : changes.hasCountedWrites(database) && hasPassed(visitedAt, WITHOUT_INDEXES);
    if (changed) {
      whileUnfinished.reset();
    }
    boolean due =
        changed
            || (hasIndexesOrBuilds && changes.mayHaveChanged(cluster, database))
            || (!finished && whileUnfinished.isDue())
            || hasPassed(roundAt, context.settings().round())
            || catchUp.hasPausedSince(visitedAt)
            || context.log().isWaitingFor(database.oid());
    if (due) {
      changes.beginVisit(cluster, database);
      finished = false;
      running = true;
    }
    return due;
  }

  /** Takes back a claim whose visit could not be started. It stays due. */
  void release() {
    whileUnfinished.reset();
    running = false;
  }

  /** Why the database gets no upkeep, or null if it does. */
  @Nullable String trouble() {
    return connectDenied ? "upkeep's role may not connect to this database" : trouble;
  }

  /** A database without learned indexes is free to keep the role out. */
  private void warnIfConnectDenied(ClusterStatus cluster, ClusterStatus.Database database) {
    boolean before = connectDenied;
    connectDenied = !database.mayConnect() && !cluster.buildsOf(database).isEmpty();
    if (connectDenied && !before) {
      LOG.warn(
          "No upkeep in database \"{}\": this role may not connect. Run lsi install there.",
          database.name());
    }
  }

  void visit(ClusterStatus cluster, ClusterStatus.Database database) {
    visitedAt = System.nanoTime();
    boolean round = hasPassed(roundAt, context.settings().round());
    if (round) {
      roundAt = visitedAt;
    }
    try {
      finished =
          context.sessions().run(database.name(), sql -> work(sql, cluster, database, round));
      whileUnfinished.later();
      afterFailure.reset();
      failures = 0;
      reported = "";
      trouble = catchUp.isFailing() ? "upkeep cannot apply the journal of an index" : null;
    } catch (SQLException | IOException | RuntimeException | Error e) {
      whileUnfinished.reset();
      afterFailure.later();
      // The first failure is usually a restart of the server, or a race with DROP.
      if (!Sessions.hasLeft(e) && ++failures >= 2) {
        trouble = "upkeep's visits to this database fail";
        if (!Sql.describe(e).equals(reported)) {
          reported = Sql.describe(e);
          LOG.warn("No upkeep in database \"{}\": {}", database.name(), reported);
        }
      }
    } finally {
      running = false;
    }
  }

  /** Returns whether nothing is left to do. */
  private boolean work(
      Sql sql, ClusterStatus cluster, ClusterStatus.Database database, boolean round)
      throws SQLException, IOException {
    Survey survey = context.surveyReader().take(sql, cluster, database);
    hasIndexes = !survey.indexes().isEmpty();
    boolean caughtUp = catchUp.run(sql, survey, round);
    boolean rebuilt = context.rebuilder().request(sql, cluster, database, survey);
    boolean removed = context.buildRemover().removeUnused(cluster, database, survey);
    context.log().store(sql, database.oid(), survey);
    boolean known =
        survey.indexes().stream()
            .noneMatch(index -> index.isBusy() || index.state().equals("unreachable"));
    changes.endVisit(!caughtUp || !rebuilt || !removed);
    return caughtUp && rebuilt && removed && known;
  }

  private static boolean hasPassed(long since, Duration time) {
    return System.nanoTime() - since >= time.toNanos();
  }
}
