package org.pglsi.index.store;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;

/**
 * The bytes of a {@link Block}. All values are little-endian.
 *
 * <pre>
 * checksum, int | 0, int | links, int | words, int | the links | the words | zeros
 * </pre>
 */
final class BlockCodec {
  private static final int HEADER_BYTES = 16;
  private static final int LINKS_AT = 8;
  private static final int WORDS_AT = 12;

  private BlockCodec() {}

  static byte[] encode(long[] links, long[] words) {
    int used = Math.toIntExact(HEADER_BYTES + ((long) links.length + words.length) * Long.BYTES);
    ByteBuffer out = ByteBuffer.allocate(PageRef.padded(used)).order(ByteOrder.LITTLE_ENDIAN);
    out.putInt(LINKS_AT, links.length).putInt(WORDS_AT, words.length);
    out.position(HEADER_BYTES).asLongBuffer().put(links).put(words);
    new Checksum().seal(out.array(), out.capacity());
    return out.array();
  }

  static long ref(byte[] bytes, long offset) {
    return PageRef.ofBlock(offset, bytes.length, Checksum.stored(bytes));
  }

  static Block decode(byte[] bytes, PageFile file, long ref) {
    ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (!new Checksum().holds(bytes, bytes.length)
        || !PageRef.hasChecksum(ref, Checksum.stored(bytes))
        || Integer.toUnsignedLong(in.getInt(LINKS_AT)) + Integer.toUnsignedLong(in.getInt(WORDS_AT))
            > (bytes.length - HEADER_BYTES) / Long.BYTES) {
      throw IndexFileException.damaged(
          file.path(), "the block at byte " + PageRef.offset(ref) + " fails its checksum");
    }
    long[] links = new long[in.getInt(LINKS_AT)];
    long[] words = new long[in.getInt(WORDS_AT)];
    LongBuffer longs = in.position(HEADER_BYTES).asLongBuffer();
    longs.get(links).get(words);
    return new Block(words, links, file, ref);
  }
}
