package org.pglsi.index.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Decides when the place of a page can be used again. A page is seen by the snapshots from its
 * birth until its retirement. Once retired it waits with the newest pinned snapshot that sees it,
 * so an old pin holds only its own pages. Readers only count pins; the one writer does the rest.
 */
final class PageSpace {
  /** A snapshot that was pinned when last looked at, and the retired pages that wait for it. */
  private record Holder(Snapshot snapshot, List<Long> waiting) {}

  private final PageFile file;
  private final FreeExtents extents;

  /** The number of the first snapshot to see a page. Pages that are not here have 0. */
  private final Map<Long, Long> births = new HashMap<>();

  /** Oldest first. */
  private final List<Holder> holders = new ArrayList<>();

  private final AtomicInteger pinnedSnapshots = new AtomicInteger();

  PageSpace(PageFile file, FreeExtents extents) {
    this.file = file;
    this.extents = extents;
  }

  PageFile file() {
    return file;
  }

  long end() {
    return extents.end();
  }

  long allocate(int bytes) {
    file.requireRoom(extents.end() + bytes);
    return extents.allocate(bytes);
  }

  void free(long page) {
    births.remove(page);
    extents.free(PageRef.offset(page), file.bytesOf(page));
  }

  /** Records the edit that leads from the newest snapshot to {@code next}. */
  void advance(Snapshot next, Iterable<Long> written, Iterable<Long> retired) {
    Long number = next.number();
    written.forEach(page -> births.put(page, number));
    if (!holders.isEmpty()) {
      handOver(retired, holders.get(holders.size() - 1));
    }
    holders.add(new Holder(next, new ArrayList<>()));
    pinnedSnapshots.incrementAndGet();
  }

  /** Frees the retired pages that no pinned snapshot sees any more. */
  void reclaim() {
    for (int i = 0; i < holders.size(); ) {
      if (holders.get(i).snapshot.isPinned()) {
        i++;
      } else {
        handOver(holders.remove(i).waiting, i == 0 ? null : holders.get(i - 1));
      }
    }
  }

  private void handOver(Iterable<Long> pages, @Nullable Holder older) {
    for (Long page : pages) {
      if (older != null && births.getOrDefault(page, 0L) <= older.snapshot.number()) {
        older.waiting.add(page);
      } else {
        free(page);
      }
    }
  }

  /** Any thread reports that a snapshot has lost its last pin. The last one closes the file. */
  void unpinned() {
    if (pinnedSnapshots.decrementAndGet() == 0) {
      try {
        file.close();
      } catch (IOException e) {
        throw new UncheckedIOException("cannot close " + file.path(), e);
      }
    }
  }
}
