package org.pglsi.cli.metrics;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.pglsi.index.IndexKinds;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.spi.IndexKind;
import org.pglsi.server.Statistics;
import org.pglsi.server.monitor.Count;
import org.pglsi.server.protocol.SqlError;

/** The sidecar's own meters. Each is a function read at a scrape, so no query touches one. */
final class SidecarMeters {
  private static final Map<String, Count> REQUESTS =
      Map.of(
          "plan", Count.PLAN_REQUESTS,
          "execute", Count.EXECUTE_REQUESTS,
          "fetch", Count.FETCH_REQUESTS,
          "build", Count.BUILD_REQUESTS,
          "journal", Count.JOURNAL_REQUESTS,
          "other", Count.OTHER_REQUESTS);
  private static final Map<String, Count> BUILDS =
      Map.of("finished", Count.BUILDS_FINISHED, "abandoned", Count.BUILDS_ABANDONED);
  private static final double NANOS_PER_SECOND = 1e9;

  private final MeterRegistry registry;

  /** Meters hold it weakly. */
  private final Statistics sidecar;

  SidecarMeters(MeterRegistry registry, Statistics sidecar, String version) {
    this.registry = registry;
    this.sidecar = sidecar;
    gauge("lsi.version", "Always 1; see the label", s -> 1, "version", version);
    addConnections();
    addRequests();
    addBuilds();
    addIndexes();
    for (String action : sidecar.upkeepActions().keySet()) {
      counter(
          "lsi.upkeep.actions",
          "Actions in upkeep's log",
          s -> s.upkeepActions().getOrDefault(action, 0L),
          "action",
          action);
    }
  }

  /** Gives each SQLSTATE that has occurred a series, if it has none yet. */
  void addNewErrors() {
    sidecar.activity().errors().keySet().forEach(this::addError);
  }

  private void addConnections() {
    gauge("lsi.connections.open", "Open connections", s -> s.activity().openConnections());
    total("lsi.connections.accepted", "Connections accepted", Count.CONNECTIONS);
    counter(
        "lsi.connections.refused",
        "Connections turned away, or ended for breaking the protocol",
        s -> (double) s.refusedConnections());
  }

  private void addRequests() {
    REQUESTS.forEach((type, count) -> total("lsi.requests", "Requests", count, "type", type));
    total("lsi.pages.read", "Index pages read by scans", Count.PAGES_READ);
    // From zero, so that an alert on their increase sees the first.
    SqlError.FAULTS.forEach(this::addError);
  }

  private void addError(String state) {
    String name = "lsi.errors";
    if (registry.find(name).tag("sqlstate", state).meter() == null) {
      counter(
          name,
          "Failed requests",
          s -> s.activity().errors().getOrDefault(state, 0L),
          "sqlstate",
          state);
    }
  }

  private void addBuilds() {
    gauge("lsi.builds.running", "Builds under way", s -> (double) s.activity().runningBuilds());
    BUILDS.forEach((how, count) -> total("lsi.builds", "Builds ended", count, "outcome", how));
    total("lsi.build.entries", "Entries of finished builds", Count.TRAINED_ENTRIES);
    counter(
        "lsi.build.training.seconds",
        "Time that finished builds took to train and store",
        s -> (double) s.activity().total(Count.TRAINING_NANOS) / NANOS_PER_SECOND);
    gauge(
        "lsi.build.memory.bytes",
        "Heap reserved by builds, catch-up and relearning",
        s -> (double) s.buildMemoryBytes());
  }

  private void addIndexes() {
    gauge("lsi.indexes.stored", "Builds on disk", s -> (double) s.storedIndexes());
    gauge("lsi.indexes.damaged", "Open indexes found damaged", s -> (double) s.damagedIndexes());
    perKind("lsi.indexes.open", "Open and usable indexes", index -> 1);
    perKind("lsi.index.entries", "Entries of open indexes", index -> index.current().entries());
    perKind("lsi.index.size.bytes", "Files of open indexes", SpatialIndex::sizeBytes);
    perKind("lsi.index.model.bytes", "Models of open indexes", SpatialIndex::modelBytes);
  }

  private void perKind(String name, String help, ToLongFunction<SpatialIndex> figure) {
    for (IndexKind kind : IndexKinds.all()) {
      gauge(name, help, s -> (double) s.sumOverIndexes(kind.name(), figure), "kind", kind.name());
    }
  }

  private void total(String name, String help, Count count, String... tags) {
    counter(name, help, s -> (double) s.activity().total(count), tags);
  }

  private void counter(
      String name, String help, ToDoubleFunction<Statistics> value, String... tags) {
    FunctionCounter.builder(name, sidecar, value).description(help).tags(tags).register(registry);
  }

  private void gauge(String name, String help, ToDoubleFunction<Statistics> value, String... tags) {
    Gauge.builder(name, sidecar, value).description(help).tags(tags).register(registry);
  }
}
