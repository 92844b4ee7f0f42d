package org.pglsi.server.upkeep;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.pglsi.server.jdbc.Sql;
import org.pglsi.server.registry.IndexRegistry;
import org.pglsi.server.registry.Owner;
import org.pglsi.server.registry.StoredBuild;
import org.pglsi.server.upkeep.UpkeepLog.Action;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Removes the builds that no index can need again. In doubt, a build stays. */
final class Sweeper {
  private static final Logger LOG = LoggerFactory.getLogger(Sweeper.class);

  private final IndexRegistry registry;
  private final Sessions sessions;
  private final Surveyor surveyor;
  private final UpkeepLog log;
  private final Retry ownerlessRetry;
  private final Set<UUID> stuck = ConcurrentHashMap.newKeySet();

  /** For each build of unknown owner, the transactions that could be it. */
  private final Map<UUID, Set<Long>> suspects = new HashMap<>();

  Sweeper(
      UpkeepSettings settings,
      IndexRegistry registry,
      Sessions sessions,
      Surveyor surveyor,
      UpkeepLog log) {
    this.registry = registry;
    this.sessions = sessions;
    this.surveyor = surveyor;
    this.log = log;
    this.ownerlessRetry = new Retry(settings.poll(), settings.round());
  }

  /** Sweeps one database's builds by a survey after the pulse, and is true if none is in doubt. */
  boolean sweep(Pulse pulse, Pulse.Database database, Survey survey) {
    List<StoredBuild> builds = pulse.buildsOf(database);
    boolean settled = true;
    for (StoredBuild build : builds) {
      Owner owner = build.owner();
      if (owner == null || pulse.isRunning(owner) || !surveyor.serves(pulse)) {
        settled = false;
      } else if (survey.rulesOut(build, owner, builds)) {
        settled &= remove(database.oid(), build.id(), "no index needs its files");
      }
    }
    return settled;
  }

  /** Sweeps the builds that no database's visit covers. One call runs at a time. */
  void sweepOrphans(Pulse pulse) {
    if (!surveyor.serves(pulse)) {
      return;
    }
    List<UUID> ownerless = new ArrayList<>();
    for (StoredBuild build : pulse.builds()) {
      Owner owner = build.owner();
      if (owner == null) {
        ownerless.add(build.id());
      } else if (!pulse.has(owner.database())) {
        remove(0, build.id(), "its database is gone");
      }
    }
    suspects.keySet().retainAll(ownerless);
    for (UUID build : ownerless) {
      if (suspects.putIfAbsent(build, pulse.server().running()) == null) {
        ownerlessRetry.reset();
      }
    }
    ownerless.removeIf(
        build ->
            !Collections.disjoint(
                suspects.getOrDefault(build, Set.of()), pulse.server().running()));
    if (!ownerless.isEmpty() && ownerlessRetry.isDue()) {
      ownerlessRetry.later();
      try {
        unlistedEverywhere(pulse, ownerless)
            .forEach(build -> remove(0, build, "its owner is unknown, and no database lists it"));
      } catch (SQLException | IOException e) {
        LOG.debug("Cannot survey every database: {}", Sql.describe(e));
      }
    }
  }

  private List<UUID> unlistedEverywhere(Pulse pulse, List<UUID> builds)
      throws SQLException, IOException {
    List<UUID> unlisted = new ArrayList<>(builds);
    for (Pulse.Database database : pulse.databases()) {
      if (database.isAvailable()) {
        Survey survey = sessions.run(database.name(), sql -> surveyor.take(sql, pulse, database));
        if (survey.indexes().stream().anyMatch(Survey.Index::isUnreadable)) {
          return List.of();
        }
        unlisted.removeIf(survey::lists);
      } else if (!database.name().equals("template0")) {
        return List.of();
      }
    }
    return unlisted;
  }

  private boolean remove(long database, UUID build, String reason) {
    try {
      if (registry.remove(build)) {
        log.add(database, Action.REMOVAL, null, build, reason);
      }
      stuck.remove(build);
      return true;
    } catch (IOException e) {
      if (stuck.add(build)) {
        log.add(database, Action.FAILURE, null, build, "cannot remove its files: " + e);
      }
      return false;
    }
  }
}
