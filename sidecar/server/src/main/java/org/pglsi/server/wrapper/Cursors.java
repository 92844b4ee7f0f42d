package org.pglsi.server.wrapper;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.shape.PolygonShape;
import org.pglsi.server.monitor.ConnectionCounters;
import org.pglsi.server.protocol.SqlError;
import org.pglsi.server.registry.MemoryBudget;

/**
 * One connection's open cursors by number, and a few closed ones for reuse. What they keep between
 * requests counts against a budget that all connections share. While little of the budget is in use
 * they keep their buffers, for speed; otherwise they keep only what they need to go on.
 */
final class Cursors {
  private static final int MAX_SPARE = 8;

  /** Cursors keep their buffers until one part in this many of the budget is in use. */
  private static final int LOW_USE_DIVISOR = 4;

  private final ConnectionCounters counters;
  private final MemoryBudget memory;
  private final Runnable checkCancelled;
  private final List<ScanCursor> spare = new ArrayList<>(MAX_SPARE);
  private final PolygonUses polygons = new PolygonUses();
  private @Nullable ScanCursor[] open = new ScanCursor[4];

  /** The cursors that have worked since they were last trimmed. */
  private final BitSet untrimmed = new BitSet();

  /** The sum of the cursors' last measures. */
  private long cursorBytes;

  private long heldBytes;

  Cursors(ConnectionCounters counters, MemoryBudget memory, Runnable checkCancelled) {
    this.counters = counters;
    this.memory = memory;
    this.checkCancelled = checkCancelled;
  }

  /** Puts a cursor for this entry format under a number that is not in use. */
  ScanCursor add(int number, EntryLayout format, @Nullable PolygonShape polygon) {
    if (number >= open.length) {
      open = Arrays.copyOf(open, 2 * number);
    }
    ScanCursor cursor = take(format);
    open[number] = cursor;
    polygons.add(number, polygon);
    return cursor;
  }

  ScanCursor get(int number) {
    ScanCursor cursor = find(number);
    if (cursor == null) {
      throw new SqlError(SqlError.INVALID_CURSOR_NAME, "cursor " + number + " is not open", "", "");
    }
    return cursor;
  }

  /**
   * Finds room for a cursor that stays open after the batch that it is about to send, or throws.
   */
  void keep(int number) {
    ScanCursor cursor = get(number);
    cursorBytes += cursor.measure();
    if (!isUseLow()) {
      untrimmed.clear(number);
      trimAll();
      cursor.trimSearch();
      cursorBytes += cursor.measure();
    }
    untrimmed.set(number);
    if (!reserve()) {
      throw SqlError.outOfMemory(
          "too many scans of learned indexes are open for the sidecar's heap; close some cursors",
          "The open scans of all sessions may keep %d MB.".formatted(memory.limit() >> 20));
    }
  }

  /** After a batch is sent: prepares {@code ahead} more entries, or else frees buffers. */
  void afterReply(int number, int ahead) {
    if (!isUseLow()) {
      trimAll();
    } else if (ahead > 0) {
      ScanCursor cursor = get(number);
      cursor.prefetch(ahead);
      cursorBytes += cursor.measure();
      // If this exceeds the budget, the next fetch reports it.
      reserve();
    }
  }

  void close(int number) {
    ScanCursor cursor = find(number);
    if (cursor == null) {
      return;
    }
    open[number] = null;
    untrimmed.clear(number);
    polygons.remove(number);
    cursor.close();
    cursorBytes += cursor.measure();
    if (cursor.isReusable() && isUseLow()) {
      if (spare.size() == MAX_SPARE) {
        cursorBytes -= spare.remove(0).measuredBytes();
      }
      spare.add(cursor);
    } else {
      cursorBytes -= cursor.measuredBytes();
    }
    reserve();
  }

  void closeAll() {
    for (int number = 0; number < open.length; number++) {
      close(number);
    }
    trimAll();
  }

  /** Lets go of all that is only kept for speed. No batch may be waiting to be sent. */
  void trimAll() {
    while (!spare.isEmpty()) {
      cursorBytes -= spare.remove(spare.size() - 1).measuredBytes();
    }
    for (int number = untrimmed.nextSetBit(0); number >= 0; number = untrimmed.nextSetBit(number)) {
      untrimmed.clear(number);
      ScanCursor cursor = get(number);
      cursor.trim();
      cursorBytes += cursor.measure();
    }
    reserve();
  }

  private long bytes() {
    return cursorBytes + polygons.bytes();
  }

  private boolean isUseLow() {
    return memory.reserved() - heldBytes + bytes() <= memory.limit() / LOW_USE_DIVISOR;
  }

  /**
   * Charges the cursors' heap to the budget. Buffers are reused, so most scans change nothing and
   * take no lock.
   */
  private boolean reserve() {
    long wanted = bytes();
    if (wanted != heldBytes && !memory.resize(heldBytes, wanted)) {
      return false;
    }
    heldBytes = wanted;
    return true;
  }

  private @Nullable ScanCursor find(int number) {
    return number < open.length ? open[number] : null;
  }

  private ScanCursor take(EntryLayout format) {
    for (int i = spare.size() - 1; i >= 0; i--) {
      if (spare.get(i).suits(format)) {
        return spare.remove(i);
      }
    }
    return new ScanCursor(format, counters, checkCancelled);
  }
}
