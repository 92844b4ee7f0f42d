package org.pglsi.index.query;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.pglsi.testing.Seeds;

class ShortlistTest {
  @Test
  void keepsTheNearestInOrder() {
    Random random = Seeds.random(1);
    List<DoubleSupplier> shapes =
        List.of(
            random::nextDouble,
            () -> random.nextInt(3),
            () -> random.nextInt(9) * Double.MIN_VALUE,
            () -> Math.pow(10, random.nextInt(700) - 350),
            () -> Double.POSITIVE_INFINITY);
    Shortlist list = new Shortlist();
    for (int round = 0; round < 1000; round++) {
      double[] distances =
          DoubleStream.generate(shapes.get(round % shapes.size()))
              .limit(random.nextInt(600))
              .toArray();
      int wanted = 1 + random.nextInt(random.nextBoolean() ? 10 : 400);
      list.reset(wanted);
      for (int from = 0; from < distances.length; ) {
        int to = Math.min(distances.length, from + random.nextInt(150));
        list.offer(distances, from, to);
        from = to;
      }
      double[] expected = Arrays.stream(distances).sorted().limit(wanted).toArray();
      assertThat(list.limit())
          .isEqualTo(expected.length < wanted ? Double.POSITIVE_INFINITY : expected[wanted - 1]);
      assertThat(
              Arrays.stream(list.inOrder(), 0, list.size())
                  .distinct()
                  .mapToDouble(i -> distances[i])
                  .toArray())
          .isEqualTo(expected);
    }
  }
}
