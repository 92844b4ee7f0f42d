package org.pglsi.index.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/** The CRC-32C with which a page or a block starts, of all its other bytes. One thread's. */
final class Checksum {
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private final CRC32C crc = new CRC32C();

  static int stored(byte[] bytes) {
    return (int) INTS.get(bytes, 0);
  }

  /** Stores the checksum of {@code bytes[0..length)}, and returns it. */
  int seal(byte[] bytes, int length) {
    int checksum = of(bytes, length);
    INTS.set(bytes, 0, checksum);
    return checksum;
  }

  boolean holds(byte[] bytes, int length) {
    return length > Integer.BYTES && of(bytes, length) == stored(bytes);
  }

  private int of(byte[] bytes, int length) {
    crc.reset();
    crc.update(bytes, Integer.BYTES, length - Integer.BYTES);
    return (int) crc.getValue();
  }
}
