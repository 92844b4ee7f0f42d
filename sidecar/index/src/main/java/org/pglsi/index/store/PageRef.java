package org.pglsi.index.store;

/**
 * The name of a page or a block, packed in a long. It has some bits of the checksum, which expose
 * one that is whole but from another time. Offsets are in units of 16 bytes.
 *
 * <pre>
 * bit               63 | 62..28 | 27..16              | 15..0
 * page               0 | offset | entries             | size class (9 bits), checksum (7)
 * page of format 3   0 | offset | entries             | checksum
 * block              1 | offset | 0x800 + size class  | checksum
 * model page         1 | offset | words, under 0x200  | checksum
 * </pre>
 *
 * <p>A size class names a length: any number of units below 128, and 32 steps in each doubling from
 * there on.
 */
public final class PageRef {
  /** The most entries that one page holds. */
  public static final int MAX_ENTRIES = 4095;

  static final int ALIGNMENT = 16;
  static final long MAX_OFFSET = ((1L << 35) - 1) * ALIGNMENT;

  private static final int OFFSET_SHIFT = 28;
  private static final int PAGE_CHECKSUM_BITS = 7;
  private static final int BLOCK_FLAG = 0x800;
  private static final int EXACT_UNITS = 128;
  private static final int STEPS = 32;

  private PageRef() {}

  /** For format 3, whose pages have a length that follows from their count. */
  static long of(long offset, int entries, int checksum) {
    return ((offset / ALIGNMENT) << OFFSET_SHIFT) | ((long) entries << 16) | (checksum & 0xffff);
  }

  /** {@code bytes} is {@link #padded}. */
  static long ofPacked(long offset, int entries, int bytes, int checksum) {
    int checked = checksum & ((1 << PAGE_CHECKSUM_BITS) - 1);
    return of(offset, entries, (sizeClass(bytes) << PAGE_CHECKSUM_BITS) | checked);
  }

  static long ofModel(long offset, int words, int checksum) {
    return of(offset, words, checksum) | Long.MIN_VALUE;
  }

  /** {@code bytes} is {@link #padded}. */
  static long ofBlock(long offset, int bytes, int checksum) {
    return ofModel(offset, BLOCK_FLAG + sizeClass(bytes), checksum);
  }

  /** Whether it is a block or a model page. */
  static boolean isModel(long page) {
    return page < 0;
  }

  static boolean isBlock(long page) {
    return page < 0 && entries(page) >= BLOCK_FLAG;
  }

  static long offset(long page) {
    return ((page & Long.MAX_VALUE) >>> OFFSET_SHIFT) * ALIGNMENT;
  }

  public static int entries(long page) {
    return (int) (page >>> 16) & MAX_ENTRIES;
  }

  /** All of a page's reference but its offset: 28 bits. */
  public static int withoutOffset(long page) {
    return (int) page & ((1 << OFFSET_SHIFT) - 1);
  }

  /** The reference of the page that lies right behind {@code page}, from {@link #withoutOffset}. */
  public static long following(long page, int withoutOffset) {
    return of(offset(page) + packedBytes(page), 0, 0) | withoutOffset;
  }

  static int packedBytes(long page) {
    return bytesOfClass(((int) page & 0xffff) >>> PAGE_CHECKSUM_BITS);
  }

  static int blockBytes(long block) {
    return bytesOfClass(entries(block) - BLOCK_FLAG);
  }

  static boolean hasChecksum(long page, int checksum) {
    return (short) page == (short) checksum;
  }

  static boolean hasPackedChecksum(long page, int checksum) {
    return (((int) page ^ checksum) & ((1 << PAGE_CHECKSUM_BITS) - 1)) == 0;
  }

  /** The least length of a size class that holds so many bytes. */
  static int padded(int bytes) {
    return bytesOfClass(sizeClass(bytes));
  }

  private static int sizeClass(int bytes) {
    int units = (bytes + ALIGNMENT - 1) / ALIGNMENT;
    if (units < EXACT_UNITS) {
      return units;
    }
    int doublings = Integer.numberOfLeadingZeros(EXACT_UNITS) - Integer.numberOfLeadingZeros(units);
    int step = (EXACT_UNITS / STEPS) << doublings;
    return EXACT_UNITS + STEPS * doublings + (units + step - 1) / step - STEPS;
  }

  private static int bytesOfClass(int sizeClass) {
    if (sizeClass < EXACT_UNITS) {
      return sizeClass * ALIGNMENT;
    }
    int above = sizeClass - EXACT_UNITS;
    return ((STEPS + above % STEPS) * (EXACT_UNITS / STEPS) * ALIGNMENT) << (above / STEPS);
  }
}
