package org.pglsi.index.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.index.DataSet;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.testing.Seeds;

class PageKernelsTest {
  private static final PageKernels[] TWINS = {
    new PlainPageKernels(), KernelChoice.vectorTwin(PageKernels.class)
  };

  @Test
  void theVectorTwinIsActiveUnlessSwitchedOff() {
    boolean wanted = Boolean.parseBoolean(System.getProperty("lsi.vector", "true"));
    assertThat(PageKernels.ACTIVE.getClass().getSimpleName())
        .isEqualTo(wanted ? "VectorPageKernels" : "PlainPageKernels");
  }

  /** The rounds are many so that the compiled form of the vector code is compared too. */
  @ParameterizedTest
  @CsvSource({
    "UNIFORM,2",
    "LATTICE,2",
    "HUGE,2",
    "TINY,2",
    "EVERY_MAGNITUDE,2",
    "CLUSTERED,3",
    "LATTICE,4",
    "HUGE,6"
  })
  void bothTwinsGiveTheBitsOfTheDefinition(DataSet set, int dimensions) {
    Entries data = set.generate(dimensions);
    Random random = Seeds.random(dimensions);
    Entries page = new Entries(data.layout(), 0);
    for (int round = 0; round < 3000; round++) {
      int start = random.nextInt(data.size() - 100);
      page.clear();
      page.addRange(data, start, start + random.nextInt(100));
      double[] a = data.point(start + random.nextInt(100), new double[dimensions]);
      double[] b = data.point(start + random.nextInt(100), new double[dimensions]);
      for (PageKernels twin : TWINS) {
        checkDistances(twin, page, random.nextInt(page.size() + 1), a);
        checkFilter(twin, page, a, b);
      }
    }
  }

  private static void checkDistances(PageKernels twin, Entries page, int from, double[] origin) {
    double[] expected = new double[page.size() + 8];
    for (int i = from; i < page.size(); i++) {
      expected[i] = Distance.between(origin, page, i);
    }
    double[] found = new double[expected.length];
    twin.distances(page, from, origin, found);
    assertThat(Arrays.mismatch(found, expected)).isEqualTo(-1);
  }

  private static void checkFilter(PageKernels twin, Entries page, double[] a, double[] b) {
    Window window = new Window(a.length);
    for (int axis = 0; axis < a.length; axis++) {
      window.set(axis, Math.min(a[axis], b[axis]), Math.max(a[axis], b[axis]));
    }
    int[] matches = new int[page.size()];
    int count = twin.filter(page, window, matches);
    assertThat(Arrays.copyOf(matches, count))
        .isEqualTo(IntStream.range(0, page.size()).filter(i -> window.contains(page, i)).toArray());

    for (int axis = 0; axis < a.length; axis++) {
      double[] values = page.axis(axis);
      double low = window.low(axis);
      double high = window.high(axis);
      count = twin.filterOn(axis, page, window, matches);
      assertThat(Arrays.copyOf(matches, count))
          .isEqualTo(
              IntStream.range(0, page.size())
                  .filter(i -> values[i] >= low && values[i] <= high)
                  .toArray());
    }
  }
}
