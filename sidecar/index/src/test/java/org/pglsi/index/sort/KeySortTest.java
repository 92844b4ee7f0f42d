package org.pglsi.index.sort;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.index.data.Coordinates;
import org.pglsi.testing.Seeds;

class KeySortTest {
  private static final int MARGIN = 3;

  /** The sizes straddle the limits of the insertion sort and of the parallel split. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 48, 49, 1000, 70_000})
  void sortsARangeStablyAndLeavesTheRest(int size) {
    Random random = Seeds.random(size);
    List<LongSupplier> shapes =
        List.of(
            random::nextLong,
            () -> 7,
            () -> random.nextInt(5) - 2L,
            () -> random.nextLong() >> random.nextInt(64),
            () -> random.nextBoolean() ? Long.MIN_VALUE : Long.MAX_VALUE);
    for (LongSupplier shape : shapes) {
      long[] input = LongStream.generate(shape).limit(size + 2L * MARGIN).toArray();
      Integer[] expected = IntStream.range(0, input.length).boxed().toArray(Integer[]::new);
      Arrays.sort(expected, MARGIN, MARGIN + size, Comparator.comparingLong(i -> input[i]));
      long[] keys = input.clone();
      int[] values = KeySort.identity(keys.length);
      KeySort.sort(keys, values, MARGIN, MARGIN + size);
      assertThat(values).isEqualTo(Arrays.stream(expected).mapToInt(i -> i).toArray());
      assertThat(keys).isEqualTo(Arrays.stream(expected).mapToLong(i -> input[i]).toArray());
    }
  }

  @Test
  void sortsCoordinatesInSqlOrder() {
    double[] column = {
      Coordinates.NULL, 0.0, Double.NaN, -0.0, Double.POSITIVE_INFINITY, -1, Double.MIN_VALUE
    };
    int[] order = KeySort.identity(column.length);
    KeySort.sortBy(column, order, 0, order.length);
    assertThat(order).containsExactly(5, 1, 3, 6, 4, 2, 0);
  }
}
