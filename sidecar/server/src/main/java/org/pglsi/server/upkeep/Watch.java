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
 * Takes the server's pulse and sends other threads where there is work. It does none itself, so it
 * is always free to make upkeep leave a database that someone wants to drop or copy.
 */
final class Watch {
  private static final Logger LOG = LoggerFactory.getLogger(Watch.class);
  private static final Duration LONGEST_RECONNECT = Duration.ofSeconds(2);

  /** A database that is missing, closed to connections or to this role, or left on purpose. */
  private static final Set<String> TRY_ANOTHER = Set.of("3D000", "55000", "42501", Sessions.LEFT);

  private enum Condition {
    WORKING,
    DISCONNECTED,
    REFUSED,
    STANDBY,
    NOT_PERMITTED
  }

  private final Duties duties;
  private final IndexRegistry registry;
  private final Executor visitors;
  private final UpkeepHealth health;
  private final Retry reconnect;
  private final Retry rescan;
  private final AtomicBoolean sweeping = new AtomicBoolean();
  private final Map<Long, DatabaseVisits> databases = new HashMap<>();

  /** Where to take the pulse, the best first. */
  private List<String> homes;

  private Condition condition = Condition.WORKING;

  Watch(Duties duties, IndexRegistry registry, Executor visitors, UpkeepHealth health) {
    UpkeepSettings settings = duties.settings();
    this.duties = duties;
    this.registry = registry;
    this.visitors = visitors;
    this.health = health;
    this.reconnect = new Retry(settings.poll(), LONGEST_RECONNECT);
    this.rescan = new Retry(settings.round(), settings.round());
    this.homes = homes(List.of());
  }

  /** One poll. */
  void run() {
    if (!reconnect.isDue()) {
      return;
    }
    Pulse pulse;
    try {
      pulse = takePulse();
    } catch (SQLException | IOException e) {
      duties.sessions().leave(Set.of());
      reconnect.later();
      reportFailure(e);
      return;
    }
    reconnect.reset();
    homes = homes(pulse.databases());
    duties.sessions().leave(pulse.wantedAlone());
    if (mayAct(pulse.server())) {
      dispatch(pulse);
    }
    health.report(troubles(pulse));
  }

  private Map<Long, String> troubles(Pulse pulse) {
    if (condition == Condition.NOT_PERMITTED) {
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
    if (!troubles.isEmpty() && !duties.surveyor().serves(pulse)) {
      return Map.of(UpkeepHealth.EVERYWHERE, "upkeep has reached no database of this server");
    }
    return troubles;
  }

  private Pulse takePulse() throws SQLException, IOException {
    SQLException first = null;
    for (String home : homes) {
      try {
        return duties.sessions().run(home, sql -> Pulse.take(registry, sql));
      } catch (SQLException e) {
        if (!TRY_ANOTHER.contains(String.valueOf(e.getSQLState()))) {
          throw e;
        }
        first = first == null ? e : first;
      }
    }
    throw first == null ? new SQLException("no database takes connections") : first;
  }

  /** The chosen database while it is there. Connecting to a locked one would wait. */
  private List<String> homes(List<Pulse.Database> known) {
    String chosen = duties.settings().database();
    List<String> open =
        new ArrayList<>(
            known.stream().filter(Pulse.Database::isAvailable).map(Pulse.Database::name).toList());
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
    String state = failure instanceof SQLException e ? String.valueOf(e.getSQLState()) : "";
    boolean refused = state.startsWith("28") || state.equals("08004");
    if (refused) {
      health.report(Map.of(UpkeepHealth.EVERYWHERE, "the server refuses upkeep's connections"));
    }
    if (enter(refused ? Condition.REFUSED : Condition.DISCONNECTED)) {
      LOG.warn(
          "Upkeep cannot connect, and keeps trying: {} Queries are still served. {}",
          Sql.describe(failure).replaceAll("\\.?$", "."),
          refused
              ? "Run lsi serve with --username lsi_sidecar, and let that role in by a peer map or"
                  + " a password in ~/.pgpass."
              : "Check that the server runs, and the --host, --port and --dbname of lsi serve.");
    }
  }

  private boolean mayAct(Pulse.Server server) {
    if (!server.permitted()) {
      if (enter(Condition.NOT_PERMITTED)) {
        LOG.warn(
            "Upkeep needs the role lsi_sidecar, which lsi install creates, or a superuser."
                + " Name it to lsi serve with --username.");
      }
    } else if (server.standby()) {
      if (enter(Condition.STANDBY)) {
        LOG.info("The server is a standby. Upkeep waits for its promotion.");
      }
    } else if (enter(Condition.WORKING)) {
      LOG.info("Upkeep is at work again.");
    }
    return condition == Condition.WORKING;
  }

  /** Whether the condition is a new one, so that each is logged once. */
  private boolean enter(Condition next) {
    boolean changed = condition != next;
    condition = next;
    return changed;
  }

  private void dispatch(Pulse pulse) {
    databases.keySet().removeIf(oid -> !pulse.has(oid));
    for (Pulse.Database database : pulse.databases()) {
      DatabaseVisits visits =
          databases.computeIfAbsent(database.oid(), oid -> new DatabaseVisits(duties, oid));
      if (visits.claim(pulse, database)) {
        try {
          visitors.execute(() -> visits.visit(pulse, database));
        } catch (RuntimeException | Error e) {
          visits.release();
          throw e;
        }
      }
    }
    if (sweeping.compareAndSet(false, true)) {
      try {
        visitors.execute(() -> sweep(pulse));
      } catch (RuntimeException | Error e) {
        sweeping.set(false);
        throw e;
      }
    }
  }

  private void sweep(Pulse pulse) {
    try {
      duties.sweeper().sweepOrphans(pulse);
      duties.rebuilder().retain(pulse);
      if (rescan.isDue()) {
        rescan.later();
        registry.rescan();
      }
    } catch (IOException e) {
      LOG.warn("Cannot tidy the index directory: {}", e.toString());
    } finally {
      sweeping.set(false);
    }
  }
}
