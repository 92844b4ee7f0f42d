package org.pglsi.server.wrapper;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.server.monitor.ConnectionCounters;
import org.pglsi.server.monitor.Count;
import org.pglsi.server.protocol.Batch;
import org.pglsi.server.protocol.SqlError;
import org.pglsi.server.registry.IndexRegistry;
import org.pglsi.server.registry.MemoryBudget;
import org.pglsi.server.registry.Owner;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One build, from its first rows to its files. It holds its id and its memory until closed. */
final class Build implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Build.class);

  /**
   * The bytes that any kind needs for each entry while it trains: keys, an order and room to sort
   * them.
   */
  static final int TRAINING_BYTES = 24;

  /** The client's row estimate is trusted once one part in this many of it has arrived. */
  private static final int TRUST_DIVISOR = 16;

  private static final int MAX_ENTRIES = 2_000_000_000;

  private final IndexRegistry registry;
  private final MemoryBudget memory;
  private final ConnectionCounters counters;
  private final IndexDefinition definition;
  private final Owner owner;
  private final long expected;
  private final int entryBytes;
  private final BooleanSupplier cancelled;
  private final Entries entries;
  private long heldBytes;
  private boolean finished;

  Build(
      IndexRegistry registry,
      MemoryBudget memory,
      ConnectionCounters counters,
      IndexDefinition definition,
      Owner owner,
      long expected,
      BooleanSupplier cancelled) {
    EntryLayout format = definition.layout();
    this.registry = registry;
    this.memory = memory;
    this.counters = counters;
    this.definition = definition;
    this.owner = owner;
    this.expected = Math.min(expected, MAX_ENTRIES);
    this.entryBytes = entryBytes(format);
    this.cancelled = cancelled;
    this.entries = new Entries(format, 0);
    if (!registry.claim(definition.buildId())) {
      throw new SqlError(
          SqlError.DUPLICATE_OBJECT,
          "build " + definition.buildId() + " already exists",
          "",
          "Give each build a new random id.");
    }
    counters.add(Count.BUILDS_BEGUN, 1);
  }

  static int entryBytes(EntryLayout format) {
    return Long.BYTES * (1 + format.dimensions() + format.payloadLanes());
  }

  void add(Batch rows) {
    int size = entries.size();
    long needed = (long) size + rows.count();
    if (needed > MAX_ENTRIES) {
      throw new SqlError(
          SqlError.PROGRAM_LIMIT_EXCEEDED,
          "an index holds at most " + MAX_ENTRIES + " entries",
          "",
          "Partition the table.");
    }
    int capacity = capacityFor(needed);
    long bytes = (long) capacity * entryBytes + needed * TRAINING_BYTES;
    if (!memory.resize(heldBytes, bytes)) {
      throw SqlError.outOfMemory(
          "the index is too large to build in the sidecar's heap",
          "Its first %d entries need %d MB, and %d MB are free for this build."
              .formatted(needed, bytes >> 20, memory.availableTo(heldBytes) >> 20));
    }
    heldBytes = bytes;
    entries.resize(capacity);
    entries.resize(size);
    rows.appendTo(entries);
  }

  /**
   * Grows by half, as {@link Entries} does, or in one step to a little over the client's guess. So
   * a good guess spares the copying and the slack, and a wild one costs nothing.
   */
  private int capacityFor(long needed) {
    int capacity = entries.rowIds().length;
    if (needed <= capacity) {
      return capacity;
    }
    long grown = Math.max(needed, capacity * 3L / 2);
    long guess = expected + expected / 32;
    boolean credible =
        needed >= expected / TRUST_DIVISOR
            && guess * (entryBytes + TRAINING_BYTES) <= memory.availableTo(heldBytes);
    return (int) Math.min(MAX_ENTRIES, credible ? Math.max(grown, guess) : grown);
  }

  /** Trains and stores the index, and returns its number of entries. */
  long finish() throws IOException {
    long start = System.nanoTime();
    int count = entries.size();
    LOG.info(
        "Training {} index {} on {} entries, for relfilenode {} in database {}",
        definition.kind().name(),
        definition.buildId(),
        count,
        owner.relfilenode(),
        owner.database());
    try {
      registry.build(definition, owner, entries, cancelled);
    } catch (IOException | RuntimeException e) {
      LOG.info("Gave up index {}: {}", definition.buildId(), SqlError.of(e).message());
      throw e;
    }
    long nanos = System.nanoTime() - start;
    finished = true;
    counters.add(Count.TRAINED_ENTRIES, count);
    counters.add(Count.TRAINING_NANOS, nanos);
    LOG.info(
        "Built {} index {} of {} entries in {} ms",
        definition.kind().name(),
        definition.buildId(),
        count,
        TimeUnit.NANOSECONDS.toMillis(nanos));
    return count;
  }

  @Override
  public void close() {
    counters.add(finished ? Count.BUILDS_FINISHED : Count.BUILDS_ABANDONED, 1);
    memory.resize(heldBytes, 0);
    registry.release(definition.buildId());
  }
}
