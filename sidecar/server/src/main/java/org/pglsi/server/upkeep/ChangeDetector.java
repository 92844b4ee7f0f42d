package org.pglsi.server.upkeep;

import org.jspecify.annotations.Nullable;

/**
 * Tells from the pulse whether one database may have changed since its last visit. The WAL is the
 * whole server's, so its position counts only together with a sign from the database itself.
 */
final class ChangeDetector {
  private record Seen(ClusterStatus.Server server, ClusterStatus.Database database, long events) {}

  /** Statements may only read, so they call for visits ever less often while those find nothing. */
  private final Retry afterStatements;

  private @Nullable Seen seen;

  ChangeDetector(UpkeepSettings settings) {
    this.afterStatements = new Retry(settings.poll(), settings.round());
  }

  /** Whether its counters of rows have moved. A session reports them up to ten seconds late. */
  boolean hasCountedWrites(ClusterStatus.Database database) {
    return seen == null || database.writes() != seen.database().writes();
  }

  /** Whether it has changed, or a transaction there is or was writing. */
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

  /** A visit sets out from this pulse. */
  void beginVisit(ClusterStatus cluster, ClusterStatus.Database database) {
    seen = new Seen(cluster.server(), database, cluster.eventsOf(database));
  }

  /** A visit has ended. */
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
