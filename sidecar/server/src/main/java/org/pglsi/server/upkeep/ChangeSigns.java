package org.pglsi.server.upkeep;

import org.jspecify.annotations.Nullable;

/**
 * Tells from the pulse whether one database may have changed since its last visit. The WAL is the
 * whole server's, so its position counts only together with a sign from the database itself.
 */
final class ChangeSigns {
  private record Seen(Pulse.Server server, Pulse.Database database, long events) {}

  /** Statements may only read, so they call for visits ever less often while those find nothing. */
  private final Retry afterStatements;

  private @Nullable Seen seen;

  ChangeSigns(UpkeepSettings settings) {
    this.afterStatements = new Retry(settings.poll(), settings.round());
  }

  /** Whether its counters of rows have moved. A session reports them up to ten seconds late. */
  boolean hasCountedWrites(Pulse.Database database) {
    return seen == null || database.writes() != seen.database().writes();
  }

  /** Whether it has changed, or a transaction there is or was writing. */
  boolean showChange(Pulse pulse, Pulse.Database database) {
    Seen last = seen;
    if (last == null
        || hasCountedWrites(database)
        || pulse.eventsOf(database) != last.events()
        || !pulse.server().run().equals(last.server().run())) {
      return true;
    }
    return hasWalMoved(pulse, last)
        && (database.writing() || last.database().writing() || !pulse.server().counts());
  }

  /** Whether a statement there may have written between two polls, and not been counted yet. */
  boolean suggestChange(Pulse pulse, Pulse.Database database) {
    Seen last = seen;
    return last != null
        && hasWalMoved(pulse, last)
        && database.activeAt() > last.database().activeAt()
        && afterStatements.isDue();
  }

  /** A visit sets out from this pulse. */
  void note(Pulse pulse, Pulse.Database database) {
    seen = new Seen(pulse.server(), database, pulse.eventsOf(database));
  }

  /** A visit has ended. */
  void judge(boolean foundChange) {
    if (foundChange) {
      afterStatements.reset();
    } else {
      afterStatements.later();
    }
  }

  private static boolean hasWalMoved(Pulse pulse, Seen last) {
    return !pulse.server().wal().equals(last.server().wal());
  }
}
