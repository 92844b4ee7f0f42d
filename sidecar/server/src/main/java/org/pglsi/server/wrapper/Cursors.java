package org.pglsi.server.wrapper;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.server.monitor.Tally;
import org.pglsi.server.protocol.SqlError;

/** One connection's open cursors by number, and a few closed ones for reuse. */
final class Cursors {
  private static final int MAX_SPARE = 8;

  private final Tally tally;
  private final List<ScanCursor> spare = new ArrayList<>(MAX_SPARE);
  private @Nullable ScanCursor[] open = new ScanCursor[4];

  Cursors(Tally tally) {
    this.tally = tally;
  }

  /** Puts a cursor for this layout under a number that is not in use. */
  ScanCursor add(int number, EntryLayout layout) {
    if (number >= open.length) {
      open = Arrays.copyOf(open, 2 * number);
    }
    ScanCursor cursor = take(layout);
    open[number] = cursor;
    return cursor;
  }

  ScanCursor get(int number) {
    ScanCursor cursor = find(number);
    if (cursor == null) {
      throw new SqlError(SqlError.INVALID_CURSOR_NAME, "cursor " + number + " is not open", "", "");
    }
    return cursor;
  }

  void close(int number) {
    ScanCursor cursor = find(number);
    if (cursor == null) {
      return;
    }
    open[number] = null;
    cursor.close();
    if (cursor.isReusable()) {
      if (spare.size() == MAX_SPARE) {
        spare.remove(0);
      }
      spare.add(cursor);
    }
  }

  void closeAll() {
    for (int number = 0; number < open.length; number++) {
      close(number);
    }
  }

  void dropSpare() {
    spare.clear();
  }

  private @Nullable ScanCursor find(int number) {
    return number < open.length ? open[number] : null;
  }

  private ScanCursor take(EntryLayout layout) {
    for (int i = spare.size() - 1; i >= 0; i--) {
      if (spare.get(i).suits(layout)) {
        return spare.remove(i);
      }
    }
    return new ScanCursor(layout, tally);
  }
}
