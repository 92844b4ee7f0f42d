package org.pglsi.index.pack;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.pglsi.index.kernel.KernelChoice;
import org.pglsi.testing.Seeds;

class FieldKernelsTest {
  private static final FieldKernels[] TWINS = {
    new PlainFieldKernels(), KernelChoice.vectorTwin(FieldKernels.class)
  };

  private static final int START = 5;
  private static final int FIRST = 3;

  private final Random random = Seeds.random(1);

  /** The rounds are many so that the compiled form of the vector code is compared too. */
  @Test
  void bothTwinsGiveTheBitsOfTheDefinition() {
    for (int round = 0; round < 10_000; round++) {
      int width = random.nextInt(Encoding.MAX_UNALIGNED_WIDTH + 1);
      long[] all = random.longs(random.nextInt(150), 0, 1L << width).toArray();
      byte[] page = pageOf(all, Byte.SIZE * START, width);
      int from = random.nextInt(1 + all.length / 4);
      long least = random.nextBoolean() ? 0 : random.nextLong(1L << width);
      long greatest = (1L << width) - 1 - (random.nextBoolean() ? 0 : random.nextLong(1L << width));
      long[] fields =
          Arrays.stream(all, from, all.length).filter(f -> least <= f && f <= greatest).toArray();
      int room = FIRST + fields.length + random.nextInt(24);
      for (FieldKernels twin : TWINS) {
        Selection selected = new Selection().setRange(from, all.length);
        twin.keepWithin(page, START, width, selected, least, 1L << width);
        twin.keepWithin(page, START, width, selected, 0, greatest);
        assertThat(selected.size()).isEqualTo(fields.length);
        checkIntegers(twin, page, selected, width, fields, new long[room]);
        checkDoubles(twin, page, selected, width, fields, new double[room]);
      }
    }
  }

  private static byte[] pageOf(long[] fields, int bit, int width) {
    BitSet bits = new BitSet();
    int end = bit + fields.length * width;
    bits.set(0, end + Byte.SIZE * PackedPage.SLACK_BYTES);
    for (int at = bit; at < end; at++) {
      bits.set(at, ((fields[(at - bit) / width] >>> ((at - bit) % width)) & 1) != 0);
    }
    return bits.toByteArray();
  }

  private void checkIntegers(
      FieldKernels twin, byte[] page, Selection selected, int width, long[] fields, long[] out) {
    long base = random.nextLong();
    int lowBits = random.nextInt(33);
    int rise = random.nextInt(31);
    twin.integers(page, START, width, selected, base, (1L << lowBits) - 1, rise, out, FIRST);
    long[] expected = new long[FIRST + fields.length];
    for (int i = 0; i < fields.length; i++) {
      expected[FIRST + i] =
          base + fields[i] % (1L << lowBits) + (fields[i] >>> lowBits << (lowBits + rise));
    }
    assertThat(Arrays.mismatch(Arrays.copyOf(out, expected.length), expected)).isEqualTo(-1);
  }

  private void checkDoubles(
      FieldKernels twin, byte[] page, Selection selected, int width, long[] fields, double[] out) {
    double[] expected = new double[FIRST + fields.length];
    long order = random.nextLong();
    int shift = random.nextInt(Long.SIZE - width);
    twin.binaries(page, START, width, selected, order, shift, out, FIRST);
    for (int i = 0; i < fields.length; i++) {
      long key = order + (fields[i] << shift);
      expected[FIRST + i] = Double.longBitsToDouble(key < 0 ? key ^ Long.MAX_VALUE : key);
    }
    assertThat(Arrays.mismatch(Arrays.copyOf(out, expected.length), expected)).isEqualTo(-1);
    if (width <= 50) {
      long base = random.nextLong() >> random.nextInt(13, 64);
      double scale = Encoding.powerOfTen(random.nextInt(Encoding.MAX_EXPONENT + 1));
      twin.decimals(page, START, width, selected, base, scale, out, FIRST);
      for (int i = 0; i < fields.length; i++) {
        expected[FIRST + i] = (double) (base + fields[i]) / scale;
      }
      assertThat(Arrays.mismatch(Arrays.copyOf(out, expected.length), expected)).isEqualTo(-1);
    }
  }
}
