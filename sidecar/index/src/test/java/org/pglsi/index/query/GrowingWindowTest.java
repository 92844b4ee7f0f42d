package org.pglsi.index.query;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.DataSet;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.FileHeader;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageReader;
import org.pglsi.index.store.PageWriter;

/** The papers' loop never ends for a radius that is not positive, or for k above n. */
class GrowingWindowTest {
  private static final double[] GUESSES = {
    0, -1, Double.NaN, Double.MIN_VALUE, 1, Double.MAX_VALUE, Double.POSITIVE_INFINITY
  };
  private static final int MOST_ROUNDS = 100;

  @TempDir Path directory;
  private int rounds;

  @ParameterizedTest
  @EnumSource(names = {"FEW", "LATTICE", "HUGE", "TINY", "EVERY_MAGNITUDE"})
  void endsSoonFromAnyGuessAndReadsEachPageOnce(DataSet set) throws IOException {
    Entries data = set.generate(2);
    int[] order = KeySort.identity(data.size());
    KeySort.sortBy(data.axis(0), order, 0, order.length);
    FileHeader header = new FileHeader("strips", new UUID(0, 0));
    try (PageFile file = PageFile.create(directory.resolve("pages"), header, data.layout())) {
      PageList pages = new PageWriter(file, () -> false).write(data, order, 0, order.length, 64);
      double[][] origins = {data.point(0, new double[2]), {0, 0}, {-Double.MAX_VALUE, 1e9}};
      for (double[] origin : origins) {
        for (double guess : GUESSES) {
          check(data, file, pages, origin, guess);
        }
      }
    }
  }

  private void check(Entries data, PageFile file, PageList pages, double[] origin, double guess) {
    double[] box = Boxes.empty(2, 1);
    Boxes.include(box, 0, data, 0, data.size());
    Window scope = Window.of(Arrays.copyOf(box, 2), Arrays.copyOfRange(box, 2, 4));
    PageReader reader = new PageReader();
    NearestCursor cursor = new NearestCursor(data.layout(), reader, scope, origin);
    cursor.reset(file, false, 1);
    rounds = 0;
    GrowingWindow.start(
        cursor,
        guess,
        (window, sink) -> {
          assertThat(++rounds).isLessThan(MOST_ROUNDS);
          for (int page = 0; page < pages.size(); page++) {
            if (window.relate(pages.boxes(), page) != Relation.OUTSIDE) {
              sink.offer(pages, page, page + 1);
            }
          }
        });
    Entries found = new Entries(data.layout(), 0);
    while (!cursor.exhausted()) {
      cursor.fill(found, 1 + 2 * found.size());
    }
    double[] expected = distances(origin, data);
    Arrays.sort(expected);
    assertThat(Arrays.mismatch(distances(origin, found), expected)).isEqualTo(-1);
    assertThat(reader.pagesRead()).isEqualTo(pages.size());
  }

  private static double[] distances(double[] origin, Entries entries) {
    return IntStream.range(0, entries.size())
        .mapToDouble(i -> Distance.between(origin, entries, i))
        .toArray();
  }
}
