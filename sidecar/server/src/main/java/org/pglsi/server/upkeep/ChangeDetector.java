package org.pglsi.server.upkeep;

import org.jspecify.annotations.Nullable;

/**
 * Tells from the cluster's status whether one database may have changed since its last visit. The
 * WAL is the whole server's, so its position counts only together with a sign from the database
 * itself.
 */
final class ChangeDetector {
  private record Seen(ClusterStatus.Server server, ClusterStatus.Database database, long events) {}

  /** Statements may only read, so they call for visits ever less often while those find nothing. */
  private final Retry afterStatements;

  private @Nullable Seen seen;

  ChangeDetector(UpkeepSettings settings) {
    this.afterStatements = new Retry(settings.poll(), settings.round());
  }

  /** Whether the database's row counters have moved. Sessions report them up to 10 s late. */
  boolean hasCountedWrites(ClusterStatus.Database database) {
    return seen == null || database.writes() != seen.database().writes();
  }

  /** Whether the database has changed, or a transaction there is or was writing. */
  boolean hasChanged(ClusterStatus cluster, ClusterStatus.Database database) {
    Seen last = seen;
    if (last == null
        || hasCountedWrites(database)
        || cluster.eventsOf(database) != last.events()
        || !cluster.server().startTime().equals(last.server().startTime())) {
      return true;
    }
    return hasWalMoved(cluster, last)
        && (database.writing() || last.database().writing() || !cluster.server().trackCounts());
  }

  /** Whether a statement there may have written between two polls, and not been counted yet. */
  boolean mayHaveChanged(ClusterStatus cluster, ClusterStatus.Database database) {
    Seen last = seen;
    return last != null
        && hasWalMoved(cluster, last)
        && database.activeAt() > last.database().activeAt()
        && afterStatements.isDue();
  }

  /** Remembers the status from which a visit starts, to compare later ones with. */
  void beginVisit(ClusterStatus cluster, ClusterStatus.Database database) {
    seen = new Seen(cluster.server(), database, cluster.eventsOf(database));
  }

  /** Lengthens the wait after mere statements if the visit found no change, or else resets it. */
  void endVisit(boolean foundChange) {
    if (foundChange) {
      afterStatements.reset();
    } else {
      afterStatements.later();
    }
  }

  private static boolean hasWalMoved(ClusterStatus cluster, Seen last) {
    return !cluster.server().wal().equals(last.server().wal());
  }
}
