package org.pglsi.index.store;

import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import org.pglsi.index.data.EntryLayout;

/**
 * Page references in about half the space. They are packed in 32-bit halves of words, high half
 * first. The first page of a run takes two: its reference, with the sign set. A page that follows
 * its predecessor in the file takes one: the reference without its offset.
 *
 * <p>It gives any references back, but sees runs only among the pages of format 3. For others, see
 * {@link PageRef#following}.
 */
public final class PageRuns {
  private PageRuns() {}

  public static long[] pack(PageList pages, EntryLayout layout) {
    ByteBuffer halves = ByteBuffer.allocate(pages.size() * Long.BYTES);
    long next = 0;
    for (int page = 0; page < pages.size(); page++) {
      long ref = pages.ref(page);
      if (PageRef.offset(ref) == next) {
        halves.putInt((int) (ref - PageRef.of(next, 0, 0)));
      } else {
        halves.putLong(ref | Long.MIN_VALUE);
      }
      next = end(ref, layout);
    }
    long[] words = new long[(halves.position() + Long.BYTES - 1) / Long.BYTES];
    halves.clear().asLongBuffer().get(words);
    return words;
  }

  /** The {@code count} references in the remaining words. */
  public static long[] unpack(LongBuffer words, int count, EntryLayout layout) {
    ByteBuffer halves = ByteBuffer.allocate(words.remaining() * Long.BYTES);
    halves.asLongBuffer().put(words);
    long[] refs = new long[count];
    for (int page = 0; page < count; page++) {
      refs[page] =
          halves.getInt(halves.position()) < 0
              ? halves.getLong() & Long.MAX_VALUE
              : PageRef.of(end(refs[page - 1], layout), 0, 0) + halves.getInt();
    }
    return refs;
  }

  private static long end(long page, EntryLayout layout) {
    return PageRef.offset(page) + Format3Page.pageBytes(layout, PageRef.entries(page));
  }
}
