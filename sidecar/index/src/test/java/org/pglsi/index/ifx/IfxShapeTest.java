package org.pglsi.index.ifx;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.DataSet;
import org.pglsi.index.data.Entries;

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
    return ((Branch) node).children();
  }

  @Test
  void theRTreeIsTiledInFullNodes() throws IOException {
    try (BuiltIfx built = build(Tree.RTREE, squares())) {
      assertThat(built.leaves()).hasSize(16).allMatch(leaf -> leaf.entries() == 16);
      assertThat(built.root().height()).isEqualTo(2);
      assertThat(built.root().boxes())
          .containsExactly(0, 0, 49, 49, 0, 64, 49, 225, 64, 0, 225, 49, 64, 64, 225, 225);
    }
  }

  @Test
  void theKdTreeCutsAtTheMedianOfEachAxisInTurn() throws IOException {
    try (BuiltIfx built = build(Tree.KDTREE, squares())) {
      assertThat(built.root().boxes()).containsExactly(0, 0, 49, 225, 64, 0, 225, 225);
      assertThat(children(built.root()).get(0).boxes())
          .containsExactly(0, 0, 49, 49, 0, 64, 49, 225);
    }
  }

  @Test
  void theQuadtreeCutsInTheMiddleOfEveryAxis() throws IOException {
    try (BuiltIfx built = build(Tree.QUADTREE, squares())) {
      assertThat(children(built.root()).stream().map(Node::entries))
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
        assertThat(built.root().height()).isLessThanOrEqualTo(tree == Tree.QUADTREE ? 31 : 11);
        assertThat(built.leaves()).allMatch(leaf -> leaf.entries() <= 16);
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
          assertThat(built.root().height()).isLessThanOrEqualTo(height);
        }
      }
      assertThat(built.leaves()).allMatch(leaf -> leaf.entries() <= 24);
      built.table.check(4);
      while (built.table.size() > 1) {
        built.table.mix(squares(), 0, Math.min(500, built.table.size() - 1));
        built.table.update();
        built.table.check(1);
      }
      assertThat(built.root().height()).isZero();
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
}
