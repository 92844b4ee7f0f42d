package org.pglsi.index.ifx;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.DataSet;
import org.pglsi.index.Search;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.Block;
import org.pglsi.testing.Seeds;

/** Each tree has its own shape, and keeps a bounded one on hard data and under updates. */
class IfxShapeTest {
  @TempDir private Path directory;

  /** Leaves of 16 entries. */
  private BuiltIfx build(Tree tree, Entries data) throws IOException {
    return new BuiltIfx(
        directory, data, "tree=" + tree, "page_capacity=4", "leaf_pages=4", "fanout=4");
  }

  /** The points (i², j²) for i and j below 16, whose median is not their middle. */
  private static Entries squares() {
    return BuiltIfx.points(256, n -> new double[] {Math.pow(n % 16, 2), Math.pow(n >> 4, 2)});
  }

  private static List<Node> children(Node node) {
    return Branch.of(node).children();
  }

  private static double[] childBoxes(Node node) {
    return Node.boundsOf(children(node), 2);
  }

  @ParameterizedTest
  @CsvSource({
    "RTREE,256,512",
    "KDTREE,256,2048",
    "QUADTREE,256,2048",
    "KDTREE,16,128",
    "RTREE,2048,2048"
  })
  void leavesHaveThePapersSizeByDefaultInOneToEightPages(Tree tree, int pageCapacity, int records)
      throws IOException {
    Entries data = BuiltIfx.points(128 * 64, n -> new double[] {n % 128, n >> 7});
    try (BuiltIfx built =
        new BuiltIfx(directory, data, "tree=" + tree, "page_capacity=" + pageCapacity)) {
      assertThat(built.leaves()).hasSize(8192 / records).allMatch(l -> l.records() == records);
    }
  }

  @Test
  void theRTreeIsTiledInFullNodes() throws IOException {
    try (BuiltIfx built = build(Tree.RTREE, squares())) {
      assertThat(built.leaves()).hasSize(16).allMatch(leaf -> leaf.records() == 16);
      assertThat(built.height()).isEqualTo(2);
      assertThat(childBoxes(built.root()))
          .containsExactly(0, 0, 49, 49, 0, 64, 49, 225, 64, 0, 225, 49, 64, 64, 225, 225);
    }
  }

  @Test
  void theKdTreeCutsAtTheMedianOfEachAxisInTurn() throws IOException {
    try (BuiltIfx built = build(Tree.KDTREE, squares())) {
      assertThat(childBoxes(built.root())).containsExactly(0, 0, 49, 225, 64, 0, 225, 225);
      assertThat(childBoxes(children(built.root()).get(0)))
          .containsExactly(0, 0, 49, 49, 0, 64, 49, 225);
    }
  }

  @Test
  void theQuadtreeCutsInTheMiddleOfEveryAxis() throws IOException {
    try (BuiltIfx built = build(Tree.QUADTREE, squares())) {
      assertThat(children(built.root()).stream().map(child -> child.totals().entries()))
          .containsExactly(121L, 55L, 55L, 25L);
    }
    try (BuiltIfx built = build(Tree.QUADTREE, DataSet.UNIFORM.generate(3))) {
      assertThat(children(built.root())).hasSize(8);
      assertThat(built.index.current().structure().describe()).startsWith("IF-Octree");
    }
  }

  @ParameterizedTest
  @EnumSource
  void duplicatesAndExtremeMagnitudesGiveSmallLeavesAtABoundedDepth(Tree tree) throws IOException {
    for (DataSet set : List.of(DataSet.SPOT_IN_A_CROWD, DataSet.EVERY_MAGNITUDE, DataSet.TINY)) {
      try (BuiltIfx built = build(tree, set.generate(2))) {
        assertThat(built.height()).isLessThanOrEqualTo(tree == Tree.QUADTREE ? 31 : 11);
        assertThat(built.leaves()).allMatch(leaf -> leaf.records() <= 16);
      }
    }
  }

  /** Without rebalancing, each batch would add a level. */
  @ParameterizedTest
  @CsvSource({
    "RTREE,1,8",
    "KDTREE,1,20",
    "QUADTREE,1,40",
    "RTREE,0,8",
    "KDTREE,0,20",
    "QUADTREE,0,40"
  })
  void insertsAtOneEndOrOneSpotSplitLeavesAndLeaveTheTreeShallow(Tree tree, int step, int height)
      throws IOException {
    try (BuiltIfx built = build(tree, squares())) {
      for (int i = 0; i < 3000; i++) {
        built.table.insert(300 + step * i, 300 + step * i);
        if (i % 25 == 24) {
          built.table.update();
          assertThat(built.height()).isLessThanOrEqualTo(height);
        }
      }
      assertThat(built.leaves()).allMatch(leaf -> leaf.records() <= 24);
      built.table.check(4);
      while (built.table.size() > 1) {
        built.table.mix(squares(), 0, Math.min(500, built.table.size() - 1));
        built.table.update();
        built.table.check(1);
      }
      assertThat(built.height()).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource
  void anInsertCopiesOneLeafAndSharesTheOthers(Tree tree) throws IOException {
    try (BuiltIfx built = build(tree, squares())) {
      List<Leaf> before = built.leaves();
      built.table.insert(5, 5);
      built.table.update();
      assertThat(built.leaves().stream().filter(leaf -> !before.contains(leaf))).hasSize(1);
      built.table.check(2);
    }
  }

  @ParameterizedTest
  @CsvSource({"RTREE,5,800", "KDTREE,15,1200"})
  void innerNodesAreCountedOneByOneWhateverTheirBlocks(Tree tree, long nodes, long bytes)
      throws IOException {
    try (BuiltIfx built = build(tree, squares())) {
      assertThat(InnerNodes.count(built.index.current().structure())).isEqualTo(nodes);
      assertThat(InnerNodes.bytes(built.index.current().structure())).isEqualTo(bytes);
    }
  }

  /** 2,048 leaves under eleven levels, of which the root's block has one. */
  @Test
  void fiveLevelsOfAKdTreeShareABlockAndAnInsertCopiesOnePath() throws IOException {
    Entries data = BuiltIfx.points(2048 * 16, n -> new double[] {n % 256, n >> 8});
    try (BuiltIfx built = build(Tree.KDTREE, data)) {
      Set<Block> before = new HashSet<>();
      built.root().forEachBlock(before::add);
      assertThat(before).hasSize(1 + 2 + 64 + 2048);
      built.table.insert(100.5, 100.5);
      built.table.update();
      Set<Block> after = new HashSet<>();
      built.root().forEachBlock(after::add);
      after.removeAll(before);
      assertThat(after).hasSize(4);
    }
  }

  private static List<Leaf> reached(BuiltIfx built, double x, double y) {
    List<Leaf> leaves = new ArrayList<>();
    double[] point = {x, y};
    built
        .root()
        .descend(
            Window.of(point, point),
            (pages, from, to) -> {},
            (leaf, window, sink) -> leaves.add(leaf));
    return leaves;
  }

  /** No child's box holds the point (55, 55), but a cell does. */
  @ParameterizedTest
  @CsvSource({"RTREE,0", "KDTREE,1"})
  void onlyTheRTreeDescendsByBoxes(Tree tree, int leaves) throws IOException {
    try (BuiltIfx built = build(tree, squares())) {
      assertThat(reached(built, 55, 55)).hasSize(leaves);
    }
  }

  @Test
  void theQuadtreeDescendsByItsPlanes() throws IOException {
    try (BuiltIfx built = build(Tree.QUADTREE, squares())) {
      assertThat(reached(built, 110, 110)).hasSize(1);
      assertThat(reached(built, 112.5, 112.5)).hasSize(4);
    }
  }

  /** Five columns of 51 entries, so every median on x falls within a column. */
  @ParameterizedTest
  @EnumSource
  void entriesOnAPlaneAreFoundAndDeletedOnBothSides(Tree tree) throws IOException {
    try (BuiltIfx built = build(tree, BuiltIfx.points(255, n -> new double[] {n % 5, n % 3}))) {
      for (int x = 0; x < 5; x++) {
        assertThat(built.count(new double[] {x, 0}, new double[] {x, 2})).isEqualTo(51);
        assertThat(built.count(new double[] {x, 1}, new double[] {x, 1})).isEqualTo(17);
      }
      built.table.mix(squares(), 0, 100);
      built.table.update();
      built.table.check(2);
    }
  }

  private static double pagesPerPoint(BuiltIfx built, Entries points) {
    Search search = new Search(points.layout());
    double[] point = new double[2];
    long pages = 0;
    for (int i = 0; i < points.size(); i++) {
      search.count(built.index.current(), Window.of(points.point(i, point), point));
      pages += search.pagesRead();
    }
    return (double) pages / points.size();
  }

  @ParameterizedTest
  @EnumSource
  void aPointQueryReadsAboutAsManyPagesAfterInsertsOfATenth(Tree tree) throws IOException {
    Entries all = DataSet.CLUSTERED.generate(2);
    int[] order = KeySort.identity(all.size());
    KeySort.sortBy(Seeds.random(3).doubles(all.size()).toArray(), order, 0, all.size());
    Entries first = new Entries(all.layout(), 0);
    first.addPicked(all, order, 0, all.size() * 10 / 11);
    try (BuiltIfx built = new BuiltIfx(directory, first, "tree=" + tree);
        BuiltIfx fresh = new BuiltIfx(directory, DataSet.CLUSTERED.generate(2), "tree=" + tree)) {
      for (int i = built.table.size(); i < all.size(); i++) {
        built.table.insert(all.point(order[i], new double[2]));
        if (i % 20 == 0) {
          built.table.update();
        }
      }
      built.table.update();
      assertThat(pagesPerPoint(built, all)).isLessThan(1.5 * pagesPerPoint(fresh, all));
    }
  }
}
