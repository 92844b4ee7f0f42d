package org.pglsi.index.pack;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorShuffle;

/**
 * The field kernels on vectors of 512 bits, where the processor has them. Eight fields take a whole
 * number of bytes, so one shuffle of shorts and one shift put each group of a run in its lanes. No
 * method passes a vector on: that would allocate it.
 */
public final class VectorFieldKernels implements FieldKernels {
  private static final int LANES = 8;

  /** A lane starts at a short, up to 15 bits before its field. */
  private static final int MAX_WIDTH = Long.SIZE - 15;

  /** A shorter run is not worth the set-up. */
  private static final int MIN_COUNT = 16;

  private static final boolean SUPPORTED = ShortVector.SPECIES_PREFERRED.vectorBitSize() == 512;

  /** By the width and the first field's bit within its byte. */
  private static final Lanes[] PLACES = new Lanes[(MAX_WIDTH + 1) * Byte.SIZE];

  /** Where the eight fields of a group lie. Threads may race to make one, since it is immutable. */
  private static final class Lanes {
    final VectorShuffle<Short> shorts;
    final long[] shifts = new long[LANES];

    Lanes(int width, int bit) {
      int[] sources = new int[4 * LANES];
      for (int lane = 0, at = bit; lane < LANES; lane++, at += width) {
        shifts[lane] = at % Short.SIZE;
        for (int part = 0; part < 4; part++) {
          sources[4 * lane + part] = at / Short.SIZE + part;
        }
      }
      shorts = VectorShuffle.fromArray(ShortVector.SPECIES_512, sources, 0);
    }
  }

  private final PlainFieldKernels plain = new PlainFieldKernels();

  private static Lanes lanesOf(int width, int bit) {
    int key = width * Byte.SIZE + (bit & 7);
    Lanes lanes = PLACES[key];
    if (lanes == null) {
      lanes = new Lanes(width, bit & 7);
      PLACES[key] = lanes;
    }
    return lanes;
  }

  /** Whether whole vectors can do a run, given the room in its output. */
  private static boolean suits(int width, int count, int room) {
    return SUPPORTED && width <= MAX_WIDTH && count >= MIN_COUNT && count + LANES - 1 <= room;
  }

  /**
   * A product with the reciprocal, corrected once by its exact remainder, is the rounded quotient
   * (Markstein). That takes a fraction of a division's time.
   */
  @Override
  public void decimals(
      byte[] page,
      int bit,
      int width,
      int count,
      long base,
      double scale,
      double[] out,
      int first) {
    if (!suits(width, count, out.length - first)) {
      plain.decimals(page, bit, width, count, base, scale, out, first);
      return;
    }
    Lanes lanes = lanesOf(width, bit);
    VectorShuffle<Short> shorts = lanes.shorts;
    LongVector shifts = LongVector.fromArray(LongVector.SPECIES_512, lanes.shifts, 0);
    DoubleVector reciprocal = DoubleVector.broadcast(DoubleVector.SPECIES_512, 1 / scale);
    DoubleVector minusScale = DoubleVector.broadcast(DoubleVector.SPECIES_512, -scale);
    long mask = Encoding.maskOf(width);
    for (int i = first, at = bit >>> 3; i < first + count; i += LANES, at += width) {
      DoubleVector whole =
          ByteVector.fromArray(ByteVector.SPECIES_512, page, at)
              .reinterpretAsShorts()
              .rearrange(shorts)
              .reinterpretAsLongs()
              .lanewise(LSHR, shifts)
              .and(mask)
              .add(Encoding.MAGIC_BITS + base)
              .reinterpretAsDoubles()
              .sub(Encoding.MAGIC);
      DoubleVector estimate = whole.mul(reciprocal);
      estimate.fma(minusScale, whole).fma(reciprocal, estimate).intoArray(out, i);
    }
  }

  @Override
  public void binaries(
      byte[] page, int bit, int width, int count, long base, int shift, double[] out, int first) {
    if (!suits(width, count, out.length - first)) {
      plain.binaries(page, bit, width, count, base, shift, out, first);
      return;
    }
    Lanes lanes = lanesOf(width, bit);
    VectorShuffle<Short> shorts = lanes.shorts;
    LongVector shifts = LongVector.fromArray(LongVector.SPECIES_512, lanes.shifts, 0);
    long mask = Encoding.maskOf(width);
    for (int i = first, at = bit >>> 3; i < first + count; i += LANES, at += width) {
      LongVector order =
          ByteVector.fromArray(ByteVector.SPECIES_512, page, at)
              .reinterpretAsShorts()
              .rearrange(shorts)
              .reinterpretAsLongs()
              .lanewise(LSHR, shifts)
              .and(mask)
              .lanewise(LSHL, shift)
              .add(base);
      order
          .lanewise(XOR, order.lanewise(ASHR, 63).lanewise(LSHR, 1))
          .reinterpretAsDoubles()
          .intoArray(out, i);
    }
  }

  @Override
  public void integers(
      byte[] page,
      int bit,
      int width,
      int count,
      long base,
      long low,
      int rise,
      long[] out,
      int first) {
    if (!suits(width, count, out.length - first)) {
      plain.integers(page, bit, width, count, base, low, rise, out, first);
      return;
    }
    Lanes lanes = lanesOf(width, bit);
    VectorShuffle<Short> shorts = lanes.shorts;
    LongVector shifts = LongVector.fromArray(LongVector.SPECIES_512, lanes.shifts, 0);
    long mask = Encoding.maskOf(width);
    for (int i = first, at = bit >>> 3; i < first + count; i += LANES, at += width) {
      LongVector fields =
          ByteVector.fromArray(ByteVector.SPECIES_512, page, at)
              .reinterpretAsShorts()
              .rearrange(shorts)
              .reinterpretAsLongs()
              .lanewise(LSHR, shifts);
      fields
          .and(mask & ~low)
          .lanewise(LSHL, rise)
          .add(fields.and(mask & low))
          .add(base)
          .intoArray(out, i);
    }
  }
}
