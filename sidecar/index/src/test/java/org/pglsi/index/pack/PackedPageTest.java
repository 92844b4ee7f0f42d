package org.pglsi.index.pack;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.testing.Seeds;

/** Every value comes back to the bit, and a search on packed fields agrees with one on doubles. */
class PackedPageTest {
  private static final EntryLayout LAYOUT = new EntryLayout(2, 16);
  private static final int ROUNDS = 400;

  private static final double[] EXTREMES = {
    0.0,
    -0.0,
    Double.MIN_VALUE,
    -Double.MIN_VALUE,
    Double.MIN_NORMAL,
    Double.MAX_VALUE,
    -Double.MAX_VALUE,
    0x1p51,
    -0x1p51,
    0x1p51 - 1,
    1 - 0x1p51,
    0x1p53,
    0x1p63,
    1e22,
    1e-22,
    1e-23
  };

  private static final double[] NOT_FINITE = {
    Double.NaN,
    Double.longBitsToDouble(0xfff8_0000_0000_0001L),
    Coordinates.NULL,
    Double.POSITIVE_INFINITY,
    Double.NEGATIVE_INFINITY
  };

  /** What the values of one column are like. */
  enum Values {
    DECIMALS,
    ONE_LONG_AMONG_SHORT,
    MANY_LONG_AMONG_SHORT,
    ZEROS_AMONG_DECIMALS,
    WIDEST_DECIMALS,
    ALL_DIGITS,
    FLOATS,
    NEIGHBOURS,
    SUBNORMALS,
    EXTREMES_ALONE,
    EXTREMES_AMONG_DECIMALS,
    CONSTANT,
    NOT_FINITE_AMONG_DECIMALS,
    ANY_BITS;

    double[] draw(Random random, int count) {
      double scale = Encoding.powerOfTen(random.nextInt(Encoding.MAX_EXPONENT + 1));
      long centre = random.nextLong() >> random.nextInt(14, 64);
      long span = 1L << random.nextInt(49);
      DoubleSupplier decimal = () -> (double) (centre + random.nextLong(-span, span)) / scale;
      double real = random.nextGaussian() * 100;
      double extreme = pick(random, EXTREMES);
      int rare = random.nextInt(count + 1);
      double[] values = new double[count];
      Arrays.setAll(
          values,
          i -> {
            boolean odd = random.nextInt(8) == 0;
            return switch (this) {
              case DECIMALS -> decimal.getAsDouble();
              case ONE_LONG_AMONG_SHORT -> i == rare ? real : decimal.getAsDouble();
              case MANY_LONG_AMONG_SHORT -> odd ? random.nextDouble() : decimal.getAsDouble();
              case ZEROS_AMONG_DECIMALS -> odd ? -0.0 : random.nextInt(-3, 4) / scale;
              case WIDEST_DECIMALS -> (double) (random.nextLong() >> 12) / scale;
              case ALL_DIGITS -> real + random.nextGaussian() / (double) span;
              case FLOATS -> (float) (real + random.nextGaussian());
              case NEIGHBOURS -> real + random.nextInt(9) * Math.ulp(real);
              case SUBNORMALS -> (double) random.nextLong(-span, span) * Double.MIN_VALUE;
              case EXTREMES_ALONE -> pick(random, EXTREMES);
              case EXTREMES_AMONG_DECIMALS -> odd ? pick(random, EXTREMES) : decimal.getAsDouble();
              case CONSTANT -> extreme;
              case NOT_FINITE_AMONG_DECIMALS ->
                  odd ? pick(random, NOT_FINITE) : decimal.getAsDouble();
              case ANY_BITS -> Double.longBitsToDouble(random.nextLong());
            };
          });
      return values;
    }
  }

  private final Random random = Seeds.random(1);
  private final PagePacker packer = new PagePacker();

  private static double pick(Random random, double[] values) {
    return values[random.nextInt(values.length)];
  }

  private static long[] bitsOf(double[] values) {
    return Arrays.stream(values).mapToLong(Double::doubleToRawLongBits).toArray();
  }

  private int anyCount() {
    return random.nextInt(40) == 0 ? 4095 : random.nextInt(random.nextBoolean() ? 10 : 200);
  }

  /** Integers as row ids and included columns have them: one range, or two side by side. */
  private long[] integers(int count) {
    int split = new int[] {0, 16, 32}[random.nextInt(3)];
    long base = random.nextLong() >> random.nextInt(64);
    int highShift = random.nextInt(64);
    long lows = 1L << random.nextInt(split + 1);
    return IntStream.range(0, count)
        .mapToLong(i -> base + (random.nextLong() >> highShift << split) + random.nextLong(lows))
        .toArray();
  }

  private Entries entriesOf(double[] xs, double[] ys) {
    long[] rowIds = integers(xs.length);
    long[] lane = integers(xs.length);
    Entries entries = new Entries(LAYOUT, 0);
    for (int i = 0; i < xs.length; i++) {
      entries.add(
          new double[] {xs[i], ys[i]},
          rowIds[i] & 0xffff_ffff_ffffL,
          lane[i],
          Double.doubleToRawLongBits(ys[i]));
    }
    return entries;
  }

  /** Anything may follow a page in its buffer. */
  private PackedPage packed(Entries entries) {
    int length = packer.pack(entries, 0);
    assertThat(length).isLessThanOrEqualTo(PagePacker.maxBytes(LAYOUT, entries.size()));
    byte[] bytes = new byte[length + PackedPage.SLACK_BYTES];
    Arrays.fill(bytes, (byte) -1);
    System.arraycopy(packer.bytes(), 0, bytes, 0, length);
    PackedPage page = new PackedPage(LAYOUT);
    assertThat(page.open(bytes, length)).isTrue();
    return page;
  }

  private static void assertUnpacks(PackedPage page, Selection selected, Entries source) {
    int[] positions = positionsOf(selected);
    Entries expected = new Entries(LAYOUT, 0);
    expected.addPicked(source, positions, 0, positions.length);
    Entries found = new Entries(LAYOUT, positions.length + 8);
    page.unpack(selected, Columns.ALL, found);
    assertThat(Arrays.deepEquals(columnsOf(found), columnsOf(expected))).isTrue();
  }

  private static int[] positionsOf(Selection selected) {
    return IntStream.iterate(selected.next(0), at -> at >= 0, at -> selected.next(at + 1))
        .toArray();
  }

  private static long[][] columnsOf(Entries entries) {
    entries.trim();
    return new long[][] {
      bitsOf(entries.axis(0)),
      bitsOf(entries.axis(1)),
      entries.rowIds(),
      entries.lane(0),
      entries.lane(1)
    };
  }

  @ParameterizedTest
  @EnumSource
  void everyValueComesBackToTheBit(Values values) {
    for (int round = 0; round < ROUNDS; round++) {
      int count = anyCount();
      Entries entries = entriesOf(values.draw(random, count), values.draw(random, count));
      PackedPage page = packed(entries);
      Selection selected = new Selection();
      assertUnpacks(page, selected.setRange(0, count), entries);
      int from = random.nextInt(count + 1);
      assertUnpacks(page, selected.setRange(from, random.nextInt(from, count + 1)), entries);
      int[] kept = IntStream.range(0, selected.size()).filter(i -> random.nextBoolean()).toArray();
      selected.retain(kept, kept.length);
      assertThat(positionsOf(selected)).isEqualTo(Arrays.stream(kept).map(i -> from + i).toArray());
      assertUnpacks(page, selected, entries);
    }
  }

  /** A stored value, one of its neighbours, or an extreme. */
  private double boundAmong(double[] values) {
    double value = pick(random, random.nextInt(6) == 0 ? EXTREMES : values);
    double near = new double[] {Math.nextDown(value), value, Math.nextUp(value)}[random.nextInt(3)];
    return Double.isFinite(near) ? near : value;
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"NOT_FINITE_AMONG_DECIMALS", "ANY_BITS"})
  void searchesOnFieldsAgreeWithComparingDoubles(Values values) {
    for (int round = 0; round < ROUNDS; round++) {
      int count = 1 + random.nextInt(150);
      double[] xs = Arrays.stream(values.draw(random, count)).sorted().toArray();
      double[] ys = values.draw(random, count);
      PackedPage page = packed(entriesOf(xs, ys));
      assertThat(page.sortedAxis()).isZero();
      for (int query = 0; query < 10; query++) {
        double x = boundAmong(xs);
        assertThat(page.axis(0).comparedWith(x).bisect(0, count))
            .isEqualTo(Arrays.stream(xs).filter(value -> value <= x).count());
        double low = boundAmong(ys);
        double high = boundAmong(ys);
        Selection selected = new Selection().setRange(0, count);
        page.axis(1).keepWithin(low, high, selected);
        page.axis(0).keepWithin(-Double.MAX_VALUE, x, selected);
        assertThat(positionsOf(selected))
            .isEqualTo(
                IntStream.range(0, count)
                    .filter(i -> low <= ys[i] && ys[i] <= high && xs[i] <= x)
                    .toArray());
      }
    }
  }

  /** 128 entries whose x take 7 bits, y 7, and row ids 7 for the block and 2 for the offset. */
  @Test
  void oneLongValueAmongShortDecimalsCostsOneException() {
    Entries entries = new Entries(new EntryLayout(2, 0), 0);
    for (int i = 0; i < 128; i++) {
      double[] point = {(1_234_567 + i) / 1e5, (-98_765_431 - i) / 1e7};
      entries.add(point, ((long) i << 16) + 1 + i % 4);
    }
    int plain = PackedPage.descriptorAt(3) + 128 * (7 + 7 + 9) / 8;
    assertThat(packer.pack(entries, 0)).isEqualTo(plain);
    for (int position = 1; position < 127; position++) {
      double usual = entries.axis(0)[position];
      entries.axis(0)[position] = Math.nextUp(usual);
      assertThat(packer.pack(entries, 0)).isEqualTo(plain + Encoding.EXCEPTION_BYTES);
      entries.axis(0)[position] = usual;
    }
  }

  @Test
  void unwantedColumnsAreNotDecoded() {
    Entries entries = entriesOf(Values.DECIMALS.draw(random, 50), Values.FLOATS.draw(random, 50));
    Entries found = new Entries(LAYOUT, 50);
    packed(entries).unpack(new Selection().setRange(0, 50), Columns.rowIdsAnd(false, false), found);
    assertThat(found.rowIds()).isEqualTo(Arrays.copyOf(entries.rowIds(), 50));
    assertThat(found.axis(1)).containsOnly(0);
    assertThat(found.lane(1)).containsOnly(0);
  }

  @Test
  void aPageWhoseColumnsRunPastItsEndIsRefused() {
    Entries entries = entriesOf(Values.FLOATS.draw(random, 50), Values.FLOATS.draw(random, 50));
    int length = packer.pack(entries, 0);
    for (int cut = 0; cut < length; cut++) {
      assertThat(new PackedPage(LAYOUT).open(packer.bytes(), cut)).isFalse();
    }
  }
}
