package org.pglsi.index.pack;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.OR;
import static jdk.incubator.vector.VectorOperators.XOR;

import java.util.Arrays;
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

  /** Fewer fields are not worth the set-up. */
  private static final int MIN_COUNT = 12;

  private static final boolean SUPPORTED = ShortVector.SPECIES_PREFERRED.vectorBitSize() == 512;

  /** By the width and the first field's bit within its byte. */
  private static final Lanes[] PLACES = new Lanes[(MAX_WIDTH + 1) * Byte.SIZE];

  /** For each set of lanes, the shuffle that brings them to the front. */
  private static final VectorShuffle<?>[] GATHERINGS = new VectorShuffle<?>[1 << LANES];

  private static final long[] LANE_BITS = {1, 2, 4, 8, 16, 32, 64, 128};

  static {
    Arrays.setAll(PLACES, key -> new Lanes(key / Byte.SIZE, key % Byte.SIZE));
    for (int set = 0; set < GATHERINGS.length; set++) {
      int[] sources = new int[LANES];
      for (int left = set, lane = 0; left != 0; left &= left - 1) {
        sources[lane++] = Integer.numberOfTrailingZeros(left);
      }
      GATHERINGS[set] = VectorShuffle.fromArray(LongVector.SPECIES_512, sources, 0);
    }
  }

  /** Where the eight fields of a group lie. */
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
    return PLACES[width * Byte.SIZE + (bit & 7)];
  }

  @SuppressWarnings("unchecked")
  private static VectorShuffle<Long> gathering(int set) {
    return (VectorShuffle<Long>) GATHERINGS[set];
  }

  /**
   * Whether vectors can unpack a selection, given the room in the output, and are the faster way.
   */
  private static boolean suits(int width, Selection selected, int room) {
    return SUPPORTED
        && width <= MAX_WIDTH
        && selected.size >= Math.max(MIN_COUNT, selected.span / 4)
        && selected.size + LANES <= room;
  }

  /** Java 17 is slow to turn a mask into bits, so each lane collects its own. */
  @Override
  public void keepWithin(
      byte[] page, int start, int width, Selection selected, long least, long greatest) {
    if (!SUPPORTED || width > MAX_WIDTH || selected.span < MIN_COUNT) {
      plain.keepWithin(page, start, width, selected, least, greatest);
      return;
    }
    int origin = selected.bitOf(start, width);
    Lanes lanes = lanesOf(width, origin);
    VectorShuffle<Short> shorts = lanes.shorts;
    LongVector shifts = LongVector.fromArray(LongVector.SPECIES_512, lanes.shifts, 0);
    long mask = Encoding.maskOf(width);
    LongVector laneBits = LongVector.fromArray(LongVector.SPECIES_512, LANE_BITS, 0);
    LongVector top = LongVector.broadcast(LongVector.SPECIES_512, greatest);
    long[] bits = selected.spelledOut();
    int size = 0;
    for (int done = 0, at = origin >>> 3; done < selected.span; done += LANES, at += width) {
      LongVector fields =
          ByteVector.fromArray(ByteVector.SPECIES_512, page, at)
              .reinterpretAsShorts()
              .rearrange(shorts)
              .reinterpretAsLongs()
              .lanewise(LSHR, shifts)
              .and(mask);
      long outside =
          fields.sub(least).or(top.sub(fields)).lanewise(ASHR, 63).and(laneBits).reduceLanes(OR);
      bits[done >>> 6] &= ~(outside << done);
    }
    for (int done = 0; done < selected.span; done += Long.SIZE) {
      size += Long.bitCount(bits[done >>> 6]);
    }
    selected.size = size;
  }

  /**
   * A product with the reciprocal, corrected once by its exact remainder, is the rounded quotient
   * (Markstein). That takes a fraction of a division's time.
   */
  @Override
  public void decimals(
      byte[] page,
      int start,
      int width,
      Selection selected,
      long base,
      double scale,
      double[] out,
      int first) {
    if (!suits(width, selected, out.length - first)) {
      plain.decimals(page, start, width, selected, base, scale, out, first);
      return;
    }
    int origin = selected.bitOf(start, width);
    Lanes lanes = lanesOf(width, origin);
    VectorShuffle<Short> shorts = lanes.shorts;
    LongVector shifts = LongVector.fromArray(LongVector.SPECIES_512, lanes.shifts, 0);
    long mask = Encoding.maskOf(width);
    DoubleVector reciprocal = DoubleVector.broadcast(DoubleVector.SPECIES_512, 1 / scale);
    DoubleVector minusScale = DoubleVector.broadcast(DoubleVector.SPECIES_512, -scale);
    boolean whole = selected.size == selected.span;
    for (int done = 0, at = origin >>> 3, to = first;
        done < selected.span;
        done += LANES, at += width) {
      DoubleVector sums =
          ByteVector.fromArray(ByteVector.SPECIES_512, page, at)
              .reinterpretAsShorts()
              .rearrange(shorts)
              .reinterpretAsLongs()
              .lanewise(LSHR, shifts)
              .and(mask)
              .add(Encoding.MAGIC_BITS + base)
              .reinterpretAsDoubles()
              .sub(Encoding.MAGIC);
      DoubleVector estimate = sums.mul(reciprocal);
      LongVector values =
          estimate.fma(minusScale, sums).fma(reciprocal, estimate).reinterpretAsLongs();
      if (whole) {
        values.reinterpretAsDoubles().intoArray(out, first + done);
      } else {
        int set = (int) (selected.bits[done >>> 6] >>> done) & 0xff;
        values.rearrange(gathering(set)).reinterpretAsDoubles().intoArray(out, to);
        to += Integer.bitCount(set);
      }
    }
  }

  @Override
  public void binaries(
      byte[] page,
      int start,
      int width,
      Selection selected,
      long base,
      int shift,
      double[] out,
      int first) {
    if (!suits(width, selected, out.length - first)) {
      plain.binaries(page, start, width, selected, base, shift, out, first);
      return;
    }
    int origin = selected.bitOf(start, width);
    Lanes lanes = lanesOf(width, origin);
    VectorShuffle<Short> shorts = lanes.shorts;
    LongVector shifts = LongVector.fromArray(LongVector.SPECIES_512, lanes.shifts, 0);
    long mask = Encoding.maskOf(width);
    boolean whole = selected.size == selected.span;
    for (int done = 0, at = origin >>> 3, to = first;
        done < selected.span;
        done += LANES, at += width) {
      LongVector order =
          ByteVector.fromArray(ByteVector.SPECIES_512, page, at)
              .reinterpretAsShorts()
              .rearrange(shorts)
              .reinterpretAsLongs()
              .lanewise(LSHR, shifts)
              .and(mask)
              .lanewise(LSHL, shift)
              .add(base);
      LongVector values = order.lanewise(XOR, order.lanewise(ASHR, 63).lanewise(LSHR, 1));
      if (whole) {
        values.reinterpretAsDoubles().intoArray(out, first + done);
      } else {
        int set = (int) (selected.bits[done >>> 6] >>> done) & 0xff;
        values.rearrange(gathering(set)).reinterpretAsDoubles().intoArray(out, to);
        to += Integer.bitCount(set);
      }
    }
  }

  @Override
  public void integers(
      byte[] page,
      int start,
      int width,
      Selection selected,
      long base,
      long low,
      int rise,
      long[] out,
      int first) {
    if (!suits(width, selected, out.length - first)) {
      plain.integers(page, start, width, selected, base, low, rise, out, first);
      return;
    }
    int origin = selected.bitOf(start, width);
    Lanes lanes = lanesOf(width, origin);
    VectorShuffle<Short> shorts = lanes.shorts;
    LongVector shifts = LongVector.fromArray(LongVector.SPECIES_512, lanes.shifts, 0);
    long mask = Encoding.maskOf(width);
    boolean whole = selected.size == selected.span;
    for (int done = 0, at = origin >>> 3, to = first;
        done < selected.span;
        done += LANES, at += width) {
      LongVector fields =
          ByteVector.fromArray(ByteVector.SPECIES_512, page, at)
              .reinterpretAsShorts()
              .rearrange(shorts)
              .reinterpretAsLongs()
              .lanewise(LSHR, shifts);
      LongVector values =
          fields.and(mask & ~low).lanewise(LSHL, rise).add(fields.and(mask & low)).add(base);
      if (whole) {
        values.intoArray(out, first + done);
      } else {
        int set = (int) (selected.bits[done >>> 6] >>> done) & 0xff;
        values.rearrange(gathering(set)).intoArray(out, to);
        to += Integer.bitCount(set);
      }
    }
  }
}
