package org.pglsi.index.fhsie;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.index.Changes;
import org.pglsi.index.DataSet;
import org.pglsi.index.Mark;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.testing.Seeds;

/** The trained centres, and not just the boxes of the blocks, keep the reads few. */
class FhsieLearningTest extends FhsieFixture {
  private static final int QUERIES = 4000;
  private static final int BATCHES = 40;

  /** The mean of the blocks read for ten neighbours of a random entry. */
  private double blocksForNeighbours(Entries data, Map<String, String> options) throws IOException {
    try (SpatialIndex index = build(data, options)) {
      Search search = new Search(data.layout());
      Entries found = new Entries(data.layout(), 0);
      double[] point = new double[data.dimensions()];
      long blocks = 0;
      for (int i = 0; i < QUERIES; i++) {
        search.nearest(index.current(), data.point(i, point), new Window(point.length), 10, true);
        search.fill(found, 10);
        blocks += search.entryPagesRead();
      }
      return (double) blocks / QUERIES;
    }
  }

  @ParameterizedTest
  @CsvSource({"SKEWED,2,1.9", "SKEWED,4,4.2", "UNIFORM,4,10.3"})
  void trainedCentresKeepABoundThatTheirSeedsBreak(DataSet set, int dimensions, double bound)
      throws IOException {
    Entries data = set.generate(dimensions);
    assertThat(blocksForNeighbours(data, Map.of("page_capacity", "100"))).isLessThan(bound);
    assertThat(blocksForNeighbours(data, Map.of("page_capacity", "100", "epochs", "0")))
        .isGreaterThan(bound);
  }

  /** The mean of the blocks read by a point query for each entry. */
  private static double blocksForPoints(SpatialIndex index, Entries data) {
    Search search = new Search(data.layout());
    double[] point = new double[2];
    long blocks = 0;
    for (int i = 0; i < data.size(); i++) {
      search.count(index.current(), Window.of(data.point(i, point), point));
      blocks += search.entryPagesRead();
    }
    return (double) blocks / data.size();
  }

  @Test
  void aPointQueryReadsAboutOneBlockBeforeAndAfterInsertsOfATenth() throws IOException {
    Entries all = DataSet.TOWNS.generate(2);
    Entries built = new Entries(all.layout(), 0);
    Entries later = new Entries(all.layout(), 0);
    Random random = Seeds.random(1);
    for (int i = 0; i < all.size(); i++) {
      (random.nextInt(11) == 0 ? later : built).addRange(all, i, i + 1);
    }
    try (SpatialIndex index = build(built, Map.of())) {
      assertThat(blocksForPoints(index, built)).isBetween(0.95, 1.05);
      for (int batch = 0; batch < BATCHES; batch++) {
        Changes changes = new Changes(all.layout());
        for (int i = batch; i < later.size(); i += BATCHES) {
          changes.add(later, i, false);
        }
        index.apply(changes, index.current().mark(), new Mark(batch + 1, 0));
      }
      assertThat(new Search(all.layout()).count(index.current(), new Window(2)))
          .isEqualTo(all.size());
      assertThat(blocksForPoints(index, all)).isBetween(0.95, 1.05);
    }
  }

  @Test
  void theSameEntriesGiveTheSameModels() throws IOException {
    Entries data = DataSet.CLUSTERED.generate(3);
    try (SpatialIndex one = build(data, Map.of());
        SpatialIndex other = build(data, Map.of())) {
      assertThat(structure(other).describe()).isEqualTo(structure(one).describe());
      for (int leaf = 0; leaf < structure(one).leaves().size(); leaf++) {
        assertThat(structure(other).leaf(leaf).decode().squaredRadii)
            .isEqualTo(structure(one).leaf(leaf).decode().squaredRadii);
      }
    }
  }
}
