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
final class BuildRemover {
  private static final Logger LOG = LoggerFactory.getLogger(BuildRemover.class);

  private final IndexRegistry registry;
  private final Sessions sessions;
  private final SurveyReader surveyReader;
  private final UpkeepLog log;
  private final Retry ownerlessRetry;
  private final Set<UUID> failedRemovals = ConcurrentHashMap.newKeySet();

  /** For each build of unknown owner, the transactions that could have made it. */
  private final Map<UUID, Set<Long>> possibleOwners = new HashMap<>();

  BuildRemover(
      UpkeepSettings settings,
      IndexRegistry registry,
      Sessions sessions,
      SurveyReader surveyReader,
      UpkeepLog log) {
    this.registry = registry;
    this.sessions = sessions;
    this.surveyReader = surveyReader;
    this.log = log;
    this.ownerlessRetry = new Retry(settings.poll(), settings.round());
  }

  /**
   * Removes one database's unused builds, and returns whether none is left in doubt. The survey
   * must have been read after the cluster's status.
   */
  boolean removeUnused(ClusterStatus cluster, ClusterStatus.Database database, Survey survey) {
    List<StoredBuild> builds = cluster.buildsOf(database);
    boolean settled = true;
    for (StoredBuild build : builds) {
      Owner owner = build.owner();
      if (owner == null || cluster.isRunning(owner) || !surveyReader.serves(cluster)) {
        settled = false;
      } else if (survey.rulesOut(build, owner, builds)) {
        settled &= remove(database.oid(), build.id(), "no index needs its files");
      }
    }
    return settled;
  }

  /** Removes the unused builds that no database's visit covers. One call runs at a time. */
  void removeOrphans(ClusterStatus cluster) {
    if (!surveyReader.serves(cluster)) {
      return;
    }
    List<UUID> ownerless = new ArrayList<>();
    for (StoredBuild build : cluster.builds()) {
      Owner owner = build.owner();
      if (owner == null) {
        ownerless.add(build.id());
      } else if (!cluster.has(owner.database())) {
        remove(0, build.id(), "its database is gone");
      }
    }
    possibleOwners.keySet().retainAll(ownerless);
    for (UUID build : ownerless) {
      if (possibleOwners.putIfAbsent(build, cluster.server().running()) == null) {
        ownerlessRetry.reset();
      }
    }
    ownerless.removeIf(
        build ->
            !Collections.disjoint(
                possibleOwners.getOrDefault(build, Set.of()), cluster.server().running()));
    if (!ownerless.isEmpty() && ownerlessRetry.isDue()) {
      ownerlessRetry.later();
      try {
        unlistedEverywhere(cluster, ownerless)
            .forEach(build -> remove(0, build, "its owner is unknown, and no database lists it"));
      } catch (SQLException | IOException e) {
        LOG.debug("Cannot survey every database: {}", Sql.describe(e));
      }
    }
  }

  private List<UUID> unlistedEverywhere(ClusterStatus cluster, List<UUID> builds)
      throws SQLException, IOException {
    List<UUID> unlisted = new ArrayList<>(builds);
    for (ClusterStatus.Database database : cluster.databases()) {
      if (database.isAvailable()) {
        Survey survey =
            sessions.run(database.name(), sql -> surveyReader.take(sql, cluster, database));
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
      failedRemovals.remove(build);
      return true;
    } catch (IOException e) {
      if (failedRemovals.add(build)) {
        log.add(database, Action.FAILURE, null, build, "cannot remove its files: " + e);
      }
      return false;
    }
  }
}
