package org.pglsi.server.upkeep;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.pglsi.server.jdbc.Sql;
import org.pglsi.server.monitor.UpkeepHealth;
import org.pglsi.server.registry.IndexRegistry;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Polls the cluster's status and starts visits on other threads, much as the autovacuum launcher
 * starts workers. It does no maintenance itself, so it is always free to close upkeep's sessions in
 * a database that someone wants to drop or copy.
 */
final class UpkeepLauncher {
  private static final Logger LOG = LoggerFactory.getLogger(UpkeepLauncher.class);
  private static final Duration LONGEST_RECONNECT = Duration.ofSeconds(2);

  /**
   * The SQLSTATEs after which to poll from another database: this one is missing, closed to
   * connections or to this role, or left on purpose.
   */
  private static final Set<String> TRY_ANOTHER = Set.of("3D000", "55000", "42501", Sessions.LEFT);

  private enum State {
    WORKING,
    DISCONNECTED,
    REFUSED,
    STANDBY,
    NOT_PERMITTED
  }

  private final UpkeepContext context;
  private final IndexRegistry registry;
  private final Executor visitors;
  private final UpkeepHealth health;
  private final Retry reconnect;
  private final Retry rescan;
  private final AtomicBoolean removingOrphans = new AtomicBoolean();
  private final Map<Long, DatabaseVisits> databases = new HashMap<>();

  /** The databases to poll from, the best first. */
  private List<String> pollDatabases;

  private State state = State.WORKING;

  UpkeepLauncher(
      UpkeepContext context, IndexRegistry registry, Executor visitors, UpkeepHealth health) {
    UpkeepSettings settings = context.settings();
    this.context = context;
    this.registry = registry;
    this.visitors = visitors;
    this.health = health;
    this.reconnect = new Retry(settings.poll(), LONGEST_RECONNECT);
    this.rescan = new Retry(settings.round(), settings.round());
    this.pollDatabases = pollDatabases(List.of());
  }

  /** One poll. */
  void run() {
    if (!reconnect.isDue()) {
      return;
    }
    ClusterStatus cluster;
    try {
      cluster = readStatus();
    } catch (SQLException | IOException e) {
      context.sessions().leave(Set.of());
      reconnect.later();
      reportFailure(e);
      return;
    }
    reconnect.reset();
    pollDatabases = pollDatabases(cluster.databases());
    context.sessions().leave(cluster.lockedDatabases());
    if (mayAct(cluster.server())) {
      dispatch(cluster);
    }
    health.report(troubles(cluster));
  }

  private Map<Long, String> troubles(ClusterStatus cluster) {
    if (state == State.NOT_PERMITTED) {
      return Map.of(UpkeepHealth.EVERYWHERE, "upkeep needs the role lsi_sidecar or a superuser");
    }
    Map<Long, String> troubles = new HashMap<>();
    databases.forEach(
        (oid, visits) -> {
          String trouble = visits.trouble();
          if (trouble != null) {
            troubles.put(oid, trouble);
          }
        });
    // On another server these OIDs would mean nothing to those who ask.
    if (!troubles.isEmpty() && !context.surveyReader().serves(cluster)) {
      return Map.of(UpkeepHealth.EVERYWHERE, "upkeep has reached no database of this server");
    }
    return troubles;
  }

  private ClusterStatus readStatus() throws SQLException, IOException {
    SQLException first = null;
    for (String database : pollDatabases) {
      try {
        return context.sessions().run(database, sql -> ClusterStatus.take(registry, sql));
      } catch (SQLException e) {
        if (!TRY_ANOTHER.contains(String.valueOf(e.getSQLState()))) {
          throw e;
        }
        first = first == null ? e : first;
      }
    }
    throw first == null ? new SQLException("no database takes connections") : first;
  }

  /**
   * Lists the databases to poll from, the configured one first. Locked ones are left out, because
   * connecting would wait.
   */
  private List<String> pollDatabases(List<ClusterStatus.Database> known) {
    String chosen = context.settings().database();
    List<String> open =
        new ArrayList<>(
            known.stream()
                .filter(ClusterStatus.Database::isAvailable)
                .map(ClusterStatus.Database::name)
                .toList());
    Set<String> names = new LinkedHashSet<>();
    if (known.isEmpty() || open.contains(chosen)) {
      names.add(chosen);
    }
    names.addAll(open);
    names.addAll(List.of("postgres", "template1"));
    return List.copyOf(names);
  }

  private void reportFailure(Exception failure) {
    if (Sessions.hasLeft(failure)) {
      return;
    }
    String sqlState = failure instanceof SQLException e ? String.valueOf(e.getSQLState()) : "";
    boolean refused = sqlState.startsWith("28") || sqlState.equals("08004");
    if (refused) {
      health.report(Map.of(UpkeepHealth.EVERYWHERE, "the server refuses upkeep's connections"));
    }
    if (enter(refused ? State.REFUSED : State.DISCONNECTED)) {
      LOG.warn(
          "Upkeep cannot connect, and keeps trying: {} Queries are still served. {}",
          Sql.describe(failure).replaceAll("\\.?$", "."),
          refused
              ? "Run lsi serve with --username lsi_sidecar, and let that role in by a peer map or"
                  + " a password in ~/.pgpass."
              : "Check that the server runs, and the --host, --port and --dbname of lsi serve.");
    }
  }

  private boolean mayAct(ClusterStatus.Server server) {
    if (!server.permitted()) {
      if (enter(State.NOT_PERMITTED)) {
        LOG.warn(
            "Upkeep needs the role lsi_sidecar, which lsi install creates, or a superuser."
                + " Name it to lsi serve with --username.");
      }
    } else if (server.standby()) {
      if (enter(State.STANDBY)) {
        LOG.info("The server is a standby. Upkeep waits for its promotion.");
      }
    } else if (enter(State.WORKING)) {
      LOG.info("Upkeep is at work again.");
    }
    return state == State.WORKING;
  }

  /** Changes the state, and returns whether it is a new one, so that each is logged once. */
  private boolean enter(State next) {
    boolean changed = state != next;
    state = next;
    return changed;
  }

  private void dispatch(ClusterStatus cluster) {
    databases.keySet().removeIf(oid -> !cluster.has(oid));
    for (ClusterStatus.Database database : cluster.databases()) {
      DatabaseVisits visits =
          databases.computeIfAbsent(database.oid(), oid -> new DatabaseVisits(context, oid));
      if (visits.claim(cluster, database)) {
        try {
          visitors.execute(() -> visits.visit(cluster, database));
        } catch (RuntimeException | Error e) {
          visits.release();
          throw e;
        }
      }
    }
    if (removingOrphans.compareAndSet(false, true)) {
      try {
        visitors.execute(() -> removeOrphans(cluster));
      } catch (RuntimeException | Error e) {
        removingOrphans.set(false);
        throw e;
      }
    }
  }

  private void removeOrphans(ClusterStatus cluster) {
    try {
      context.buildRemover().removeOrphans(cluster);
      context.rebuilder().retain(cluster);
      if (rescan.isDue()) {
        rescan.later();
        registry.rescan();
      }
    } catch (IOException e) {
      LOG.warn("Cannot tidy the index directory: {}", e.toString());
    } finally {
      removingOrphans.set(false);
    }
  }
}
