package org.pglsi.index.store;

/**
 * A page's name, packed in a positive long: its offset in 16-byte units (35 bits), its entry count
 * (12 bits) and the low 16 bits of its checksum. The checksum bits expose a page that is whole but
 * from another time. A model page's name is negative, and its count is of words.
 */
public final class PageRef {
  /** The most entries that one page holds. */
  public static final int MAX_ENTRIES = 4095;

  static final int ALIGNMENT = 16;
  static final long MAX_OFFSET = ((1L << 35) - 1) * ALIGNMENT;

  private PageRef() {}

  static long of(long offset, int entries, int checksum) {
    return ((offset / ALIGNMENT) << 28) | ((long) entries << 16) | (checksum & 0xffff);
  }

  static long ofModel(long offset, int words, int checksum) {
    return of(offset, words, checksum) | Long.MIN_VALUE;
  }

  static boolean isModel(long page) {
    return page < 0;
  }

  static long offset(long page) {
    return ((page & Long.MAX_VALUE) >>> 28) * ALIGNMENT;
  }

  public static int entries(long page) {
    return (int) (page >>> 16) & MAX_ENTRIES;
  }

  static boolean hasChecksum(long page, int checksum) {
    return (short) page == (short) checksum;
  }
}
