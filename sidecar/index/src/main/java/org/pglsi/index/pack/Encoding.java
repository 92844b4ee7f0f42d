package org.pglsi.index.pack;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * How a column's values follow from its fields, which are unsigned integers of one width. A column
 * has a descriptor in the page's head, and in the body its fields and then its exceptions.
 *
 * <pre>
 * descriptor  base, long | encoding, byte | width, byte | parameter, byte | exceptions, byte
 * exception   position, short | the value's bits, long
 * </pre>
 */
final class Encoding {
  /** {@code base + (field << parameter)}. */
  static final int INTEGER = 0;

  /** The double {@code (base + field) / 10^parameter}. Only these have exceptions. */
  static final int DECIMAL = 1;

  /** The double whose {@link #order} is {@code base + (field << parameter)}. */
  static final int BINARY = 2;

  /**
   * The field's low {@code parameter} bits are added to the base, and the others from bit 16 on.
   * That suits row ids, which are a block and a small offset.
   */
  static final int SPLIT_16 = 3;

  /** The same from bit 32 on, which suits two included integers. */
  static final int SPLIT_32 = 4;

  static final int DESCRIPTOR_BYTES = 12;
  static final int EXCEPTION_BYTES = 10;
  static final int MAX_EXCEPTIONS = 255;

  /** One load holds a field of this width at any bit. Wider ones take 64 bits. */
  static final int MAX_UNALIGNED_WIDTH = 57;

  /** The greatest power of ten that a double holds exactly. */
  static final int MAX_EXPONENT = 22;

  /** Scaled decimals are smaller than this in magnitude, so that each is another double. */
  static final double DECIMAL_LIMIT = 0x1p51;

  /** Adding an integer below 2^51 to this double's bits gives the one that is so much greater. */
  static final double MAGIC = 0x1.8p52;

  static final long MAGIC_BITS = Double.doubleToRawLongBits(MAGIC);

  static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  static final VarHandle CHARS =
      MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.LITTLE_ENDIAN);

  private static final double[] POWERS_OF_TEN = new double[MAX_EXPONENT + 1];

  static {
    POWERS_OF_TEN[0] = 1;
    for (int exponent = 1; exponent <= MAX_EXPONENT; exponent++) {
      POWERS_OF_TEN[exponent] = 10 * POWERS_OF_TEN[exponent - 1];
    }
  }

  private Encoding() {}

  static double powerOfTen(int exponent) {
    return POWERS_OF_TEN[exponent];
  }

  /** Turns a double's bits into a long that rises with the double, and back. */
  static long order(long bits) {
    return bits ^ ((bits >> 63) >>> 1);
  }

  static long maskOf(int width) {
    return width == Long.SIZE ? -1 : (1L << width) - 1;
  }

  static long fieldAt(byte[] page, int bit, long mask) {
    return ((long) LONGS.get(page, bit >>> 3) >>> (bit & 7)) & mask;
  }

  static double decimal(long whole, double scale) {
    return (Double.longBitsToDouble(MAGIC_BITS + whole) - MAGIC) / scale;
  }

  static double binary(long order) {
    return Double.longBitsToDouble(order(order));
  }

  static int fieldBytes(int count, int width) {
    return (count * width + 7) >>> 3;
  }
}
