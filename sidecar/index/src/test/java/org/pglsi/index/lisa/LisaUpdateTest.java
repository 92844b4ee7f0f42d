package org.pglsi.index.lisa;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.index.ChangingTable;
import org.pglsi.index.DataSet;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.store.PageRef;

/** Algorithms 4 and 5 on one shard, whose entries stand at y = 0, 1, 2 and so on. */
class LisaUpdateTest {
  @TempDir private Path directory;

  private SpatialIndex index;
  private ChangingTable table;

  private void start(int size, int capacity) throws IOException {
    Entries data = new Entries(DataSet.layout(2), 0);
    for (int y = 0; y < size; y++) {
      DataSet.add(data, new double[] {1, y}, y);
    }
    Map<String, String> options = Map.of("page_capacity", "" + capacity, "shard_pages", "64");
    index = LisaFixture.build(directory, data, options);
    table = new ChangingTable(index, data);
  }

  @AfterEach
  void close() throws IOException {
    index.close();
  }

  private void delete(int... ys) throws IOException {
    for (int y : ys) {
      double[] column = table.rows().axis(1);
      int row = 0;
      while (column[row] != y) {
        row++;
      }
      table.delete(row);
    }
    table.update();
  }

  /** Checks every entry by a point query, which a wrong separator would lead astray. */
  private List<Integer> pageSizes() throws IOException {
    table.check(4);
    List<Integer> sizes = new ArrayList<>();
    LisaFixture.structure(index)
        .forEachPageList(
            pages -> {
              for (int page = 0; page < pages.size(); page++) {
                sizes.add(PageRef.entries(pages.ref(page)));
              }
            });
    return sizes;
  }

  @ParameterizedTest
  @CsvSource({"4,2,3", "5,3,3", "7,4,4"})
  void aFullPageSplitsEvenlyAndLosesNoKeyAtAnOddCapacity(int capacity, int left, int right)
      throws IOException {
    start(3 * capacity, capacity);
    table.insert(1, capacity + 0.5);
    table.update();
    assertThat(pageSizes()).containsExactly(capacity, left, right, capacity);
  }

  @Test
  void aMergeJoinsThePageOfTheDeleteAndDropsItsSeparator() throws IOException {
    start(20, 5);
    delete(5, 6, 10, 11);
    assertThat(pageSizes()).containsExactly(5, 3, 3, 5);
    delete(12);
    assertThat(pageSizes()).containsExactly(5, 5, 5);
    table.insert(1, 11);
    table.update();
    assertThat(pageSizes()).containsExactly(5, 3, 3, 5);
  }

  @Test
  void anEmptyPageIsFreedAndItsRangeGoesToANeighbour() throws IOException {
    start(20, 5);
    delete(0, 1, 2, 3, 4, 10, 11, 12, 13, 14);
    assertThat(pageSizes()).containsExactly(5, 5);
    table.insert(1, 2);
    table.insert(1, 12);
    table.update();
    assertThat(pageSizes()).containsExactly(3, 4, 5);
  }
}
