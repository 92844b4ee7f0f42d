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
   * How often writes make upkeep look for a first learned index, which a build announces anyway.
   */
  private static final Duration WITHOUT_INDEXES = Duration.ofSeconds(10);

  private static final Duration LONGEST_AFTER_FAILURE = Duration.ofSeconds(30);

  private final Duties duties;
  private final CatchUp catchUp;
  private final Retry leftOver;
  private final Retry afterFailure;
  private final ChangeSigns signs;
  private long visitedAt = System.nanoTime();
  private long roundAt = visitedAt;
  private boolean hasIndexes;
  private boolean finished;
  private int failures;
  private String reported = "";
  private boolean shutOut;

  private volatile @Nullable String trouble;

  /** Hands the other fields back and forth between the watching thread and a visiting one. */
  private volatile boolean running;

  DatabaseVisits(Duties duties, long database) {
    UpkeepSettings settings = duties.settings();
    this.duties = duties;
    this.catchUp = new CatchUp(settings, duties.log(), database);
    this.signs = new ChangeSigns(settings);
    this.leftOver = new Retry(settings.poll(), settings.round());
    this.afterFailure = new Retry(settings.poll(), LONGEST_AFTER_FAILURE);
  }

  /**
   * Whether a visit is due. If so, the caller must have {@link #visit} run, or {@link #release} it.
   */
  boolean claim(Pulse pulse, Pulse.Database database) {
    warnIfShutOut(pulse, database);
    if (running || !database.isAvailable() || !afterFailure.isDue()) {
      return false;
    }
    boolean watched = hasIndexes || !pulse.buildsOf(database).isEmpty();
    boolean changed =
        watched
            ? signs.showChange(pulse, database)
            : signs.hasCountedWrites(database) && hasPassed(visitedAt, WITHOUT_INDEXES);
    if (changed) {
      leftOver.reset();
    }
    boolean due =
        changed
            || (watched && signs.suggestChange(pulse, database))
            || (!finished && leftOver.isDue())
            || hasPassed(roundAt, duties.settings().round())
            || catchUp.hasPausedSince(visitedAt)
            || duties.log().isWaitingFor(database.oid());
    if (due) {
      signs.note(pulse, database);
      finished = false;
      running = true;
    }
    return due;
  }

  /** Takes back a claim whose visit could not be started. It stays due. */
  void release() {
    leftOver.reset();
    running = false;
  }

  /** Why the database gets no upkeep, or null if it does. */
  @Nullable String trouble() {
    return shutOut ? "upkeep's role may not connect to this database" : trouble;
  }

  /** A database without learned indexes is free to keep the role out. */
  private void warnIfShutOut(Pulse pulse, Pulse.Database database) {
    boolean before = shutOut;
    shutOut = !database.admits() && !pulse.buildsOf(database).isEmpty();
    if (shutOut && !before) {
      LOG.warn(
          "No upkeep in database \"{}\": this role may not connect. Run lsi install there.",
          database.name());
    }
  }

  void visit(Pulse pulse, Pulse.Database database) {
    visitedAt = System.nanoTime();
    boolean round = hasPassed(roundAt, duties.settings().round());
    if (round) {
      roundAt = visitedAt;
    }
    try {
      finished = duties.sessions().run(database.name(), sql -> work(sql, pulse, database, round));
      leftOver.later();
      afterFailure.reset();
      failures = 0;
      reported = "";
      trouble = catchUp.isFailing() ? "upkeep cannot apply the journal of an index" : null;
    } catch (SQLException | IOException | RuntimeException | Error e) {
      leftOver.reset();
      afterFailure.later();
      // The first is usually a restart of the server, or a race with DROP.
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
  private boolean work(Sql sql, Pulse pulse, Pulse.Database database, boolean round)
      throws SQLException, IOException {
    Survey survey = duties.surveyor().take(sql, pulse, database);
    hasIndexes = !survey.indexes().isEmpty();
    boolean caughtUp = catchUp.run(sql, survey, round);
    boolean rebuilt = duties.rebuilder().request(sql, pulse, database, survey);
    boolean swept = duties.sweeper().sweep(pulse, database, survey);
    duties.log().store(sql, database.oid(), survey);
    boolean known =
        survey.indexes().stream()
            .noneMatch(index -> index.isBusy() || index.state().equals("unreachable"));
    signs.judge(!caughtUp || !rebuilt || !swept);
    return caughtUp && rebuilt && swept && known;
  }

  private static boolean hasPassed(long since, Duration time) {
    return System.nanoTime() - since >= time.toNanos();
  }
}
