package org.pglsi.index.fhsie;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.index.ChangingTable;
import org.pglsi.index.DataSet;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.FileHeader;
import org.pglsi.index.store.IndexFileException;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageReader;

/** The models in blocks, in each of the three layouts. */
class FhsieStorageTest extends FhsieFixture {
  private final Entries data = DataSet.UNIFORM.generate(2);

  private static Window spot(Entries entries, int entry) {
    double[] point = entries.point(entry, new double[2]);
    return Window.of(point, point);
  }

  /** The blocks that a search reports. */
  private static Set<Long> consulted(Consumer<PageSink> search) {
    Set<Long> ids = new HashSet<>();
    search.accept(
        new PageSink() {
          @Override
          public void offer(PageList pages, int from, int to) {}

          @Override
          public void consult(long block) {
            ids.add(block);
          }
        });
    return ids;
  }

  @Test
  void eachLayoutIsSmallerAndReadsFewerModelPagesThanTheLast() throws IOException {
    long lastBytes = Long.MAX_VALUE;
    int pagesPerLeaf = 3;
    for (String storage : List.of("mx", "mxc", "t")) {
      try (SpatialIndex index = build(data, Map.of("storage", storage))) {
        assertThat(index.sizeBytes()).isLessThan(lastBytes);
        lastBytes = index.sizeBytes();
        Search search = new Search(data.layout());
        assertThat(search.count(index.current(), spot(data, 0))).isOne();
        assertThat(search.modelPagesRead()).as("the root, a leaf").isEqualTo(1 + pagesPerLeaf--);
        assertThat(search.pagesRead()).isEqualTo(search.modelPagesRead() + 1);
      }
    }
  }

  /** One leaf of 125 clusters has eight groups of slots. */
  @ParameterizedTest
  @CsvSource({"mx,1", "mxc,0", "t,0"})
  void anUpdateKeepsTheBlocksThatItDoesNotChange(String storage, int groups) throws IOException {
    Map<String, String> options = Map.of("storage", storage, "height", "1", "page_capacity", "160");
    try (SpatialIndex index = build(data, options)) {
      Set<Long> before = blockIds(structure(index));
      ChangingTable table = new ChangingTable(index, data);
      table.delete(0);
      table.insert(data.point(0, new double[2]));
      table.update();
      Set<Long> fresh = blockIds(structure(index));
      fresh.removeAll(before);
      assertThat(fresh).as("root, table, leaf, and a group's ids").hasSize(3 + groups);
      table.check(1);
    }
  }

  @Test
  void aClusterThatOutgrowsItsSlotsGetsAListAndMovesNoOther() throws IOException {
    try (SpatialIndex index = build(data, Map.of("height", "1", "page_capacity", "100"))) {
      ChangingTable table = new ChangingTable(index, data);
      double[] crowded = data.point(0, new double[2]);
      int cluster = structure(index).locate(crowded, Fhsie.UNCOUNTED);
      for (int round = 0; round < 2; round++) {
        Set<Long> before = blockIds(structure(index).leaf(0));
        for (int i = 0; i < 100 * SlottedLeaf.MAX_SLOTS; i++) {
          table.insert(crowded);
        }
        table.update();
        assertThat(structure(index).leaf(0).blockCount(cluster))
            .isGreaterThan(SlottedLeaf.MAX_SLOTS);
        assertThat(consulted(sink -> structure(index).point(spot(data, 0), sink))).hasSize(2);
        Set<Long> fresh = blockIds(structure(index).leaf(0));
        fresh.removeAll(before);
        if (round > 0) {
          assertThat(fresh).as("the leaf, its table of lists, and one list").hasSize(3);
        }
        table.check(1);
      }
      while (table.size() > data.size()) {
        table.delete(table.size() - 1);
      }
      table.update();
      assertThat(consulted(sink -> structure(index).point(spot(data, 0), sink))).hasSize(3);
      table.check(1);
    }
  }

  @Test
  void consecutiveIdsTakeOneIntEach() throws IOException {
    try (SpatialIndex index = build(data, Map.of("storage", "mxc"))) {
      Clusters clusters = bottomModels(index).get(0);
      assertThat(clusters.blocks.size()).isGreaterThan(clusters.count());
      assertThat(IdRuns.pack(clusters, SlottedLeaf.MAX_SLOTS))
          .as("a cluster's start and first id take three, and each further id one")
          .hasSize(2 * clusters.count() + clusters.blocks.size());
    }
  }

  /** So opening reads none of them, and a query reads from the file each one that it reports. */
  @ParameterizedTest
  @ValueSource(strings = {"mx", "mxc", "t"})
  void aDamagedBlockFailsTheQueriesThatReportItAndNoOthers(String storage) throws IOException {
    SpatialIndex built = build(data, Map.of("storage", storage));
    Path directory = directoryOf(built.definition());
    Window point = spot(data, 0);
    Window window = Window.of(new double[] {0.5, 0.5}, new double[] {0.52, 0.52});
    Map<Window, Set<Long>> reported;
    try (built) {
      Fhsie fhsie = structure(built);
      reported =
          Map.of(
              point, consulted(sink -> fhsie.point(point, sink)),
              window, consulted(sink -> fhsie.window(window, sink)));
    }
    Set<Long> blocks = new HashSet<>();
    reported.values().forEach(blocks::addAll);
    assertThat(blocks).hasSizeGreaterThan(3);
    byte[] whole = Files.readAllBytes(directory.resolve("pages"));
    for (long block : blocks) {
      byte[] bytes = whole.clone();
      // A reference has its offset, in units of 16 bytes, in the bits 62 to 28.
      bytes[(int) ((block & Long.MAX_VALUE) >>> 28) * 16 + 20] ^= 1;
      Files.write(directory.resolve("pages"), bytes);
      try (SpatialIndex index = SpatialIndex.open(directory, built.definition().buildId())) {
        reported.forEach(
            (query, ids) -> {
              Throwable thrown =
                  catchThrowable(() -> new Search(data.layout()).count(index.current(), query));
              if (ids.contains(block)) {
                assertThat(thrown).isInstanceOf(IndexFileException.class);
              } else {
                assertThat(thrown).isNull();
              }
            });
        assertThatThrownBy(index::verify)
            .isInstanceOf(IndexFileException.class)
            .hasMessageContaining("block");
      }
    }
  }

  @Test
  void aBlockIsNeverReadAsEntries() throws IOException {
    try (SpatialIndex index = build(data, Map.of());
        PageFile file =
            PageFile.open(
                directoryOf(index.definition()).resolve("pages"),
                new FileHeader("fhsie", index.definition().buildId()),
                data.layout())) {
      long page = structure(index).leaf(0).id();
      assertThatThrownBy(() -> new PageReader().read(file, page, new Entries(data.layout(), 0)))
          .hasMessageContaining("holds no entries");
    }
  }
}
