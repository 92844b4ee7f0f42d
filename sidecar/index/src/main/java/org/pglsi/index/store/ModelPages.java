package org.pglsi.index.store;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * Pages that hold a kind's models and no entries. An array of 64-bit words is cut into pages of at
 * most 4 KiB, each as long as its words need. All values are little-endian.
 *
 * <pre>
 * CRC-32C of the rest, int | complement of the word count, int | words
 * </pre>
 */
public final class ModelPages {
  /** The words on every page of an array but its last. */
  public static final int WORDS = 511;

  private static final int HEADER_BYTES = 8;

  private ModelPages() {}

  static int pagesFor(int words) {
    return (words + WORDS - 1) / WORDS;
  }

  static int pageBytes(int words) {
    return (HEADER_BYTES + words * Long.BYTES + PageRef.ALIGNMENT - 1) & -PageRef.ALIGNMENT;
  }

  /** The bytes of page number {@code page} of an array. */
  static ByteBuffer encode(long[] words, int page) {
    int count = Math.min(WORDS, words.length - page * WORDS);
    ByteBuffer bytes = ByteBuffer.allocate(pageBytes(count)).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asLongBuffer().put(HEADER_BYTES / Long.BYTES, words, page * WORDS, count);
    bytes.putInt(Integer.BYTES, ~count);
    return bytes.putInt(0, checksum(bytes));
  }

  /** The reference of an encoded page that lies at {@code offset}. */
  static long ref(ByteBuffer bytes, long offset) {
    return PageRef.ofModel(offset, ~bytes.getInt(Integer.BYTES), bytes.getInt(0));
  }

  static long[] read(PageFile file, long[] pages) {
    LongBuffer words = LongBuffer.allocate(Arrays.stream(pages).mapToInt(PageRef::entries).sum());
    for (long page : pages) {
      LongBuffer stored = readPage(file, page).asLongBuffer();
      words.put(stored.slice(HEADER_BYTES / Long.BYTES, PageRef.entries(page)));
    }
    return words.array();
  }

  /** Reads these pages from the file, and throws for the first that is damaged. */
  public static void verify(PageFile file, long[] pages) {
    for (long page : pages) {
      readPage(file, page);
    }
  }

  static ByteBuffer readPage(PageFile file, long page) {
    int length = pageBytes(PageRef.entries(page));
    long offset = PageRef.offset(page);
    byte[] stored = new byte[length];
    file.read(offset, stored, length);
    ByteBuffer bytes = ByteBuffer.wrap(stored).order(ByteOrder.LITTLE_ENDIAN);
    if (checksum(bytes) != bytes.getInt(0) || ref(bytes, offset) != page) {
      throw IndexFileException.damaged(
          file.path(), "the model page at byte " + offset + " fails its checksum");
    }
    return bytes;
  }

  private static int checksum(ByteBuffer bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.slice(Integer.BYTES, bytes.capacity() - Integer.BYTES));
    return (int) crc.getValue();
  }
}
