package org.pglsi.index.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides when the place of a page can be used again. A page is seen by the snapshots from its
 * birth until its retirement. Once retired it waits with the newest pinned snapshot that sees it,
 * so an old pin holds only its own pages. Readers only count pins; the one writer does the rest.
 */
final class PageSpace {
  /** A snapshot that was pinned when last looked at, and the retired pages that wait for it. */
  private record Holder(Snapshot snapshot, List<long[]> waiting) {}

  private final PageFile file;
  private FreeExtents extents;

  /** Finds the holes of an opened file. That reads every block, so it waits for the first edit. */
  private @Nullable Supplier<FreeExtents> survey;

  /** The greatest end of any snapshot. A manifest may name it, so the file is never cut shorter. */
  private long reach;

  private final PageBirths births = new PageBirths();

  /** Oldest first. */
  private final List<Holder> holders = new ArrayList<>();

  private final AtomicInteger pinnedSnapshots = new AtomicInteger();

  private long newest;

  PageSpace(PageFile file, FreeExtents extents, @Nullable Supplier<FreeExtents> survey) {
    this.survey = survey;
    this.file = file;
    this.extents = extents;
  }

  PageFile file() {
    return file;
  }

  long end() {
    return extents.end();
  }

  long reach() {
    return reach;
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
  void advance(Snapshot next, long[] written, long[] retired) {
    newest = next.number();
    reach = Math.max(reach, next.fileBytes());
    for (long page : written) {
      births.add(page, next.number());
    }
    if (!holders.isEmpty()) {
      handOver(retired, holders.get(holders.size() - 1));
    }
    holders.add(new Holder(next, new ArrayList<>()));
    pinnedSnapshots.incrementAndGet();
  }

  /** Starts an edit: frees the retired pages that no pinned snapshot sees any more. */
  void reclaim(Snapshot base) {
    // Only a commit that ran out of memory leaves this so. Going on would free pages twice.
    if (base.number() != newest) {
      throw new IllegalStateException("an update of " + file.path() + " broke off; reopen it");
    }
    if (survey != null) {
      extents = survey.get();
      survey = null;
    }
    for (int i = 0; i < holders.size(); ) {
      if (holders.get(i).snapshot.isPinned()) {
        i++;
      } else {
        Holder older = i == 0 ? null : holders.get(i - 1);
        holders.remove(i).waiting.forEach(pages -> handOver(pages, older));
      }
    }
  }

  private void handOver(long[] pages, @Nullable Holder older) {
    int kept = 0;
    for (long page : pages) {
      if (older != null && births.of(page) <= older.snapshot.number()) {
        pages[kept++] = page;
      } else {
        free(page);
      }
    }
    if (older != null && kept > 0) {
      older.waiting.add(Arrays.copyOf(pages, kept));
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
