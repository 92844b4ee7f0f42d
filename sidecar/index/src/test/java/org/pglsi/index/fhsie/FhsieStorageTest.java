package org.pglsi.index.fhsie;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.index.ChangingTable;
import org.pglsi.index.DataSet;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.FileHeader;
import org.pglsi.index.store.IndexFileException;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageReader;

/** The models on pages, in each of the three layouts. */
class FhsieStorageTest extends FhsieFixture {
  private final Entries data = DataSet.UNIFORM.generate(2);

  @Test
  void eachLayoutIsSmallerAndReadsFewerModelPagesThanTheLast() throws IOException {
    long lastBytes = Long.MAX_VALUE;
    int pagesPerLeaf = 3;
    for (String storage : List.of("mx", "mxc", "t")) {
      try (SpatialIndex index = build(data, Map.of("storage", storage))) {
        assertThat(index.sizeBytes()).isLessThan(lastBytes);
        lastBytes = index.sizeBytes();
        Search search = new Search(data.layout());
        double[] point = data.point(0, new double[2]);
        assertThat(search.count(index.current(), Window.of(point, point))).isOne();
        assertThat(search.modelPagesRead()).as("the root, a leaf").isEqualTo(1 + pagesPerLeaf--);
        assertThat(search.pagesRead()).isEqualTo(search.modelPagesRead() + 1);
      }
    }
  }

  @Test
  void anUpdateKeepsTheModelPagesThatItDoesNotChange() throws IOException {
    try (SpatialIndex index = build(data, Map.of())) {
      long[] before = structure(index).modelPages();
      ChangingTable table = new ChangingTable(index, data);
      table.delete(0);
      table.insert(data.point(0, new double[2]));
      table.insert(data.point(0, new double[2]));
      table.update();
      Set<Long> fresh = new HashSet<>();
      Arrays.stream(structure(index).modelPages()).forEach(fresh::add);
      Arrays.stream(before).forEach(fresh::remove);
      assertThat(fresh).as("the page of block ids alone").hasSize(1);
      table.check(1);
    }
  }

  /** The root model is the last page that a build writes. */
  @ParameterizedTest
  @ValueSource(strings = {"mx", "mxc", "t"})
  void aDamagedModelPageFailsVerifyingAndOpening(String storage) throws IOException {
    SpatialIndex index = build(data, Map.of("storage", storage));
    Path directory = directoryOf(index.definition());
    try (index) {
      byte[] bytes = Files.readAllBytes(directory.resolve("pages"));
      bytes[bytes.length - 20] ^= 1;
      Files.write(directory.resolve("pages"), bytes);
      assertThatThrownBy(index::verify)
          .isInstanceOf(IndexFileException.class)
          .hasMessageContaining("model page");
    }
    assertThatThrownBy(() -> SpatialIndex.open(directory, index.definition().buildId()))
        .isInstanceOf(IndexFileException.class)
        .hasMessageContaining("model page");
  }

  @Test
  void aModelPageIsNeverReadAsEntries() throws IOException {
    try (SpatialIndex index = build(data, Map.of());
        PageFile file =
            PageFile.open(
                directoryOf(index.definition()).resolve("pages"),
                new FileHeader("fhsie", index.definition().buildId()),
                data.layout())) {
      long page = structure(index).modelPages()[0];
      assertThatThrownBy(() -> new PageReader().read(file, page, new Entries(data.layout(), 0)))
          .hasMessageContaining("holds no entries");
    }
  }
}
