package org.pglsi.server.protocol;

import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.LongBuffer;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.pack.Columns;
import org.pglsi.server.transport.BackendConnection;
import org.pglsi.server.transport.Ring;

/** Entries on the wire, column by column. An instance is the batch of the current request. */
public final class Batch {
  /** Set in the row id of a journal record that deletes its entry. */
  public static final long DELETE_BIT = Long.MIN_VALUE;

  static final int COORDINATES = 1;
  static final int PAYLOAD = 2;
  static final int ALL_COLUMNS = COORDINATES | PAYLOAD;

  /**
   * The bytes before a result's entries: the frame's header, the result's fields, and the batch's
   * count and columns.
   */
  private static final int RESULT_HEAD_BYTES = 64;

  private final Request request;
  private final int count;
  private final int columns;

  Batch(Request request) {
    this.request = request;
    this.count =
        request.readAtMost(BackendConnection.MAX_FRAME_BYTES / Long.BYTES, "a batch's count");
    this.columns = readColumns(request);
  }

  static int readColumns(Request request) {
    return request.readAtMost(ALL_COLUMNS, "the set of columns");
  }

  /** The most entries that one result holds. */
  public static int capacity(EntryLayout format, int columns) {
    return (BackendConnection.MAX_FRAME_BYTES - RESULT_HEAD_BYTES) / entryBytes(format, columns);
  }

  /** What a search must decode for a result with these columns. */
  public static Columns decodedFor(int columns) {
    return Columns.rowIdsAnd((columns & COORDINATES) != 0, (columns & PAYLOAD) != 0);
  }

  static int entryBytes(EntryLayout format, int columns) {
    return Long.BYTES * (1 + axes(format, columns) + lanes(format, columns));
  }

  static void write(Entries entries, int columns, Ring ring) {
    int count = entries.size();
    ring.put(entries.rowIds(), count);
    for (int axis = 0; axis < axes(entries.layout(), columns); axis++) {
      ring.put(entries.axis(axis), count);
    }
    for (int lane = 0; lane < lanes(entries.layout(), columns); lane++) {
      ring.put(entries.lane(lane), count);
    }
  }

  public int count() {
    return count;
  }

  /**
   * Appends the entries, which can be read only once. They must have every column of the entry
   * format of {@code out}.
   */
  public void appendTo(Entries out) {
    appendTo(out, 0);
  }

  /**
   * Reads the entries, which can be done only once, as journal records. Their row ids may have the
   * {@link #DELETE_BIT}.
   */
  public Entries records(EntryLayout format) {
    Entries records = new Entries(format, 0);
    appendTo(records, DELETE_BIT);
    return records;
  }

  private void appendTo(Entries out, long flagBits) {
    EntryLayout format = out.layout();
    if (entryBytes(format, columns) != entryBytes(format, ALL_COLUMNS)) {
      throw SqlError.malformed("the batch needs all columns");
    }
    ByteBuffer bytes = request.readBytes(count * entryBytes(format, columns));
    request.end();
    LongBuffer longs = bytes.asLongBuffer();
    DoubleBuffer doubles = bytes.asDoubleBuffer();
    int first = out.size();
    out.resize(first + count);
    longs.get(0, out.rowIds(), first, count);
    for (int axis = 0; axis < format.dimensions(); axis++) {
      doubles.get((1 + axis) * count, out.axis(axis), first, count);
    }
    for (int lane = 0; lane < format.payloadLanes(); lane++) {
      longs.get((1 + format.dimensions() + lane) * count, out.lane(lane), first, count);
    }
    checkRowIds(out.rowIds(), first, first + count, flagBits);
  }

  /**
   * Refuses a row id that is too wide. A page would drop the upper bits, and so name another row.
   */
  private static void checkRowIds(long[] rowIds, int from, int to, long flagBits) {
    long bits = 0;
    for (int i = from; i < to; i++) {
      bits |= rowIds[i];
    }
    if ((bits & ~flagBits) >>> (Byte.SIZE * EntryLayout.ROW_ID_BYTES) != 0) {
      throw SqlError.malformed("a row id has more than 48 bits");
    }
  }

  private static int axes(EntryLayout format, int columns) {
    return (columns & COORDINATES) != 0 ? format.dimensions() : 0;
  }

  private static int lanes(EntryLayout format, int columns) {
    return (columns & PAYLOAD) != 0 ? format.payloadLanes() : 0;
  }
}
