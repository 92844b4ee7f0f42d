package org.pglsi.index.fhsie;

import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.PageList;

/**
 * Searches the blocks {@code from..to)} of one cluster, which ascend on the first axis. A block's
 * split point is the least first coordinate on it, which is the first value of its box.
 */
final class SplitPoints {
  private SplitPoints() {}

  /** The first block that reaches {@code x}. Equal values can straddle blocks. */
  static int firstBlock(PageList blocks, int from, int to, double x) {
    int low = from;
    for (int high = to; low < high; ) {
      int middle = (low + high) >>> 1;
      if (blocks.high(middle, 0) >= x) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /** The end of the blocks whose split point is at most {@code x}. */
  static int endBlock(PageList blocks, int from, int to, double x) {
    int low = from;
    for (int high = to; low < high; ) {
      int middle = (low + high) >>> 1;
      if (blocks.low(middle, 0) > x) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /** Offers the blocks whose range on the first axis meets the window's. */
  static void offer(PageList blocks, int from, int to, Window window, PageSink sink) {
    int first = firstBlock(blocks, from, to, window.low(0));
    int end = endBlock(blocks, first, to, window.high(0));
    if (first < end) {
      sink.offer(blocks, first, end);
    }
  }
}
