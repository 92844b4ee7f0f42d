package org.pglsi.index.ifx;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.DataSet;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;

/** Every record is within Δ of its prediction: after a build, updates and a migration. */
class IfxErrorBoundTest {
  @TempDir private Path directory;

  private static int worstError(Leaf leaf, double[] keys) {
    int worst = 0;
    for (int record = 0; record < keys.length; record++) {
      worst = Math.max(worst, Math.abs(leaf.model().predict(keys[record]) - record));
    }
    return worst;
  }

  /** Δ may exceed the worst error by a share of the leaf. */
  private static void checkLeaves(SpatialIndex index, double share) {
    BuiltIfx.keysOf(index)
        .forEach(
            (leaf, keys) -> {
              assertThat(keys).isSorted();
              int worst = worstError(leaf, keys);
              assertThat(leaf.error()).isBetween(worst, worst + (int) (share * keys.length));
            });
  }

  @ParameterizedTest
  @CsvSource({
    "KDTREE,binary,CLUSTERED",
    "KDTREE,linear,LATTICE",
    "RTREE,binary,EVERY_MAGNITUDE",
    "QUADTREE,exponential,SKEWED"
  })
  void theBoundIsExactAtFirstAndStaysCloseUnderUpdates(Tree tree, String search, DataSet set)
      throws IOException {
    Entries places = set.generate(2);
    Entries data = set.generate(2);
    data.resize(3000);
    try (BuiltIfx built = new BuiltIfx(directory, data, "tree=" + tree, "search=" + search)) {
      checkLeaves(built.index, 0);
      for (int batch = 0; batch < 90; batch++) {
        built.table.mix(places, batch % 3 == 0 ? 0 : batch / 2, batch % 3 == 1 ? 0 : batch / 3);
        built.table.update();
        checkLeaves(built.index, 1.0 / 16);
      }
      built.table.check(2);
    }
  }

  /** Each insert goes before all records, and so moves every one of them. */
  @Test
  void anInsertWidensTheBoundAndOnlyNowAndThenFitsTheLineAgain() throws IOException {
    Entries data = BuiltIfx.points(640, i -> new double[] {i, 0});
    try (BuiltIfx built = new BuiltIfx(directory, data, "leaf_pages=8")) {
      double slope = built.onlyLeaf().model().slope();
      for (int inserts = 1; inserts <= 20; inserts++) {
        built.table.insert(-inserts, 0);
        built.table.update();
        assertThat(built.onlyLeaf().model().slope()).isEqualTo(slope);
        assertThat(built.onlyLeaf().error()).isEqualTo(inserts);
        checkLeaves(built.index, 0);
      }
      built.table.insert(-21, 0);
      built.table.update();
      assertThat(built.onlyLeaf().error()).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource
  void format3HasATrueBoundAndItsMigrationSortsAndMeasures(Tree tree) throws IOException {
    Path sample =
        Path.of("../../tests/formats/index-files/format-3")
            .resolve("ifx-" + tree.name().toLowerCase(Locale.ROOT));
    for (String file : List.of("manifest", "pages")) {
      Files.copy(sample.resolve(file), directory.resolve(file));
    }
    UUID build = UUID.fromString("00000000-0000-4000-8000-000000000001");
    try (SpatialIndex index = SpatialIndex.open(directory, build)) {
      BuiltIfx.keysOf(index)
          .forEach(
              (leaf, keys) -> {
                Arrays.sort(keys);
                assertThat(leaf.error()).isGreaterThanOrEqualTo(worstError(leaf, keys));
              });
      long innerNodes = InnerNodes.count(index.current().structure());
      index.migrate(() -> false);
      checkLeaves(index, 0);
      assertThat(InnerNodes.count(index.current().structure())).isEqualTo(innerNodes);
    }
  }
}
