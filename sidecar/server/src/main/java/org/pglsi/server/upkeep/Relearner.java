package org.pglsi.server.upkeep;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.Mark;
import org.pglsi.server.registry.IndexRegistry;
import org.pglsi.server.registry.MemoryBudget;
import org.pglsi.server.registry.OpenIndex;
import org.pglsi.server.registry.Owner;
import org.pglsi.server.registry.StoredBuild;
import org.pglsi.server.upkeep.UpkeepLog.Action;

/**
 * Gives new page files to the open indexes that ask for it, one at a time: it migrates those of an
 * older format, and retrains those that have drifted. It needs no database.
 */
final class Relearner {
  /**
   * The longest that relearning waits for writes to pause. Models learned in the middle of a load
   * are soon stale, but some loads never end.
   */
  private static final Duration LONGEST_DELAY = Duration.ofSeconds(30);

  private final class Candidate {
    final Retry retry = Retry.afterFailure(settings);
    final long since = System.nanoTime();
    @Nullable Mark lastSeen;
    long changedAt;
  }

  private final UpkeepSettings settings;
  private final IndexRegistry registry;
  private final MemoryBudget memory;
  private final UpkeepLog log;
  private final BooleanSupplier stopping;
  private final Map<OpenIndex, Candidate> candidates = new HashMap<>();

  Relearner(
      UpkeepSettings settings,
      IndexRegistry registry,
      MemoryBudget memory,
      UpkeepLog log,
      BooleanSupplier stopping) {
    this.settings = settings;
    this.registry = registry;
    this.memory = memory;
    this.log = log;
    this.stopping = stopping;
  }

  /** Looks at each open index once. */
  void run() {
    List<OpenIndex> open = registry.opened();
    candidates.keySet().removeIf(index -> !index.isUsable());
    for (OpenIndex index : open) {
      try {
        consider(index);
      } catch (IOException | RuntimeException | Error e) {
        if (index.isUsable() && !stopping.getAsBoolean()) {
          fail(index, e.toString());
        }
      }
    }
  }

  private void consider(OpenIndex index) throws IOException {
    boolean migrating = index.usable().wantsMigration();
    if (stopping.getAsBoolean() || !(migrating || index.usable().wantsRelearning())) {
      candidates.remove(index);
      return;
    }
    Candidate candidate = candidates.computeIfAbsent(index, key -> new Candidate());
    Mark mark = index.mark();
    long now = System.nanoTime();
    if (!mark.equals(candidate.lastSeen)) {
      candidate.lastSeen = mark;
      candidate.changedAt = now;
    }
    boolean quiet = now - candidate.changedAt >= settings.pause().toNanos();
    boolean due = migrating || quiet || now - candidate.since > LONGEST_DELAY.toNanos();
    if (due && candidate.retry.isDue()) {
      replaceFile(index, migrating);
    }
  }

  private void replaceFile(OpenIndex index, boolean migrating) throws IOException {
    long bytes = migrating ? index.usable().migrationBytes() : index.usable().relearnBytes();
    if (!memory.resize(0, bytes)) {
      fail(
          index,
          "it needs %d MB, and %d MB are free; raise -Xmx in LSI_JAVA_OPTS"
              .formatted(bytes >> 20, memory.availableTo(0) >> 20));
      return;
    }
    long start = System.nanoTime();
    try {
      if (migrating) {
        index.migrate(stopping);
      } else {
        index.relearn(stopping);
      }
    } finally {
      memory.resize(bytes, 0);
    }
    candidates.remove(index);
    long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
    long entries = index.usable().current().entries();
    String done = migrating ? "migrated" : "relearned";
    report(index, Action.RELEARN, "%s %d entries in %d ms".formatted(done, entries, millis));
  }

  private void fail(OpenIndex index, String problem) {
    candidates.computeIfAbsent(index, key -> new Candidate()).retry.later();
    String work = index.usable().wantsMigration() ? "migrate" : "relearn";
    report(index, Action.FAILURE, "cannot %s: %s".formatted(work, problem));
  }

  private void report(OpenIndex index, Action action, String detail) {
    UUID build = index.definition().buildId();
    long database = 0;
    for (StoredBuild stored : registry.stored()) {
      Owner owner = stored.owner();
      if (owner != null && stored.id().equals(build)) {
        database = owner.database();
      }
    }
    log.add(database, action, null, build, detail);
  }
}
