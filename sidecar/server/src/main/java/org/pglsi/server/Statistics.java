package org.pglsi.server;

import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.store.IndexFileException;
import org.pglsi.server.monitor.Activity;
import org.pglsi.server.registry.IndexRegistry;
import org.pglsi.server.registry.MemoryBudget;
import org.pglsi.server.registry.OpenIndex;
import org.pglsi.server.transport.Listener;
import org.pglsi.server.upkeep.Upkeep;

/** A live view of what a sidecar does and holds. Reading it never holds up a query. */
public final class Statistics {
  private final Activity activity;
  private final Listener listener;
  private final IndexRegistry registry;
  private final MemoryBudget memory;
  private final @Nullable Upkeep upkeep;

  Statistics(
      Activity activity,
      Listener listener,
      IndexRegistry registry,
      MemoryBudget memory,
      @Nullable Upkeep upkeep) {
    this.activity = activity;
    this.listener = listener;
    this.registry = registry;
    this.memory = memory;
    this.upkeep = upkeep;
  }

  public Activity activity() {
    return activity;
  }

  /** Connections turned away, or ended for breaking the protocol. */
  public long refusedConnections() {
    return listener.refused();
  }

  /** How often upkeep has taken each of its actions. Empty without upkeep. */
  public Map<String, Long> upkeepActions() {
    return upkeep == null ? Map.of() : upkeep.actions();
  }

  /** The heap that builds, staged changes and relearning hold now. */
  public long buildMemoryBytes() {
    return memory.reserved();
  }

  /** Finished builds on disk, which may include some that upkeep has yet to remove. */
  public long storedIndexes() {
    return registry.stored().size();
  }

  /** Open indexes whose files have been found damaged. */
  public long damagedIndexes() {
    return registry.damaged();
  }

  /** The sum of a figure over the open indexes of one kind. */
  public long sumOverIndexes(String kind, ToLongFunction<SpatialIndex> figure) {
    long sum = 0;
    for (OpenIndex index : registry.opened()) {
      try {
        if (index.definition().kind().name().equals(kind)) {
          sum += figure.applyAsLong(index.usable());
        }
      } catch (IndexFileException justGone) {
        // Removed or found damaged since it was listed, so it no longer counts.
      }
    }
    return sum;
  }
}
