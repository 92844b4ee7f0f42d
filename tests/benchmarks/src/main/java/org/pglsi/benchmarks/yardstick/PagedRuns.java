package org.pglsi.benchmarks.yardstick;

/**
 * Points in one order, cut into full pages. A query reads ascending runs, and a page counts once.
 */
final class PagedRuns {
  private final Points points;
  private final int capacity;
  private int firstUnread;
  private int pagesRead;

  PagedRuns(Points points, int capacity) {
    this.points = points;
    this.capacity = capacity;
  }

  void startQuery() {
    firstUnread = 0;
    pagesRead = 0;
  }

  void filter(int from, int to, Box box, Hits out) {
    if (from < to) {
      count(from, to);
      points.filter(from, to, box, out);
    }
  }

  void copy(int from, int to, Hits out) {
    if (from < to) {
      count(from, to);
      points.copy(from, to, out);
    }
  }

  private void count(int from, int to) {
    int end = (to - 1) / capacity + 1;
    pagesRead += end - Math.max(firstUnread, from / capacity);
    firstUnread = end;
  }

  int pagesRead() {
    return pagesRead;
  }
}
