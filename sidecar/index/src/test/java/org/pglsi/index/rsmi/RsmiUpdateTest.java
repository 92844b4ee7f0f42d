package org.pglsi.index.rsmi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.index.rsmi.BuiltRsmi.PAPERS_RULES;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.index.BruteForce;
import org.pglsi.index.DataSet;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.Words;
import org.pglsi.testing.Seeds;

/**
 * Overflow blocks and RSMIr. Batches stay under 1,024 changes and growth under fourfold, beyond
 * which the shared code would train a whole new index instead.
 */
class RsmiUpdateTest {
  private static final int BATCH = 500;
  private static final Map<String, String> SMALL_LEAVES =
      Map.of("leaf_capacity", "64", "page_capacity", "4", "epochs", "5");

  @TempDir Path directory;

  private final Random random = Seeds.random(1);
  private final Entries none = new Entries(DataSet.layout(2), 0);
  private long nextRow = 1_000_000;

  private double[] anywhere() {
    return new double[] {random.nextDouble(), random.nextDouble()};
  }

  private Entries rows(int count, Supplier<double[]> points) {
    Entries rows = new Entries(none.layout(), count);
    for (int i = 0; i < count; i++) {
      DataSet.add(rows, points.get(), nextRow++);
    }
    return rows;
  }

  private Entries oldest(BuiltRsmi built, int count) {
    Entries rows = new Entries(none.layout(), count);
    rows.addRange(built.data, 0, Math.min(count, built.data.size()));
    return rows;
  }

  private BuiltRsmi uniform(int count, Map<String, String> options) throws IOException {
    return new BuiltRsmi(directory, rows(count, this::anywhere), options);
  }

  private void insert(BuiltRsmi built, int count, Supplier<double[]> points) throws IOException {
    for (int left = count; left > 0; left -= BATCH) {
      built.change(none, rows(Math.min(left, BATCH), points));
    }
  }

  /** Verifying runs a point query for every entry, and accounts for every page of the file. */
  private static void check(BuiltRsmi built) throws IOException {
    built.index.verify();
    new BruteForce(built.data, 1).check(built.index.current(), 3);
  }

  private static double pagesPerPointQuery(BuiltRsmi built) {
    long pages = 0;
    for (int i = 0; i < 2000; i++) {
      built.window(Window.of(built.point(i), built.point(i)), true);
      pages += built.search.pagesRead();
    }
    return pages / 2000.0;
  }

  private static Leaf leafAt(BuiltRsmi built, double... point) {
    return built.root().leafOf(new Probe(2).atCorner(Window.of(point, point), 0));
  }

  private static long[] wordsOf(Consumer<Words> model) {
    Words words = new Words(0);
    model.accept(words);
    return words.finish();
  }

  private static long[] modelOf(Leaf leaf) {
    return wordsOf(Objects.requireNonNull(leaf.predictor())::addTo);
  }

  @Test
  void aFullBlockOverflowsAndFreedRoomIsUsedAgain() throws IOException {
    try (BuiltRsmi built = uniform(6400, PAPERS_RULES)) {
      long[] model = modelOf((Leaf) built.root());
      double[] point = anywhere();
      built.change(none, rows(100, () -> point));
      Leaf leaf = (Leaf) built.root();
      int block = leaf.blockOf(new Probe(2).atCorner(Window.of(point, point), 0));
      assertThat(leaf.predictor()).isNotNull();
      assertThat(modelOf(leaf)).isEqualTo(model);
      assertThat(leaf.startOf(block + 1) - leaf.startOf(block)).isEqualTo(3);
      assertThat(leaf.overflowPages()).isEqualTo(2);
      check(built);

      Entries crowd = built.window(Window.of(point, point), true);
      crowd.resize(20);
      built.change(crowd, rows(48, () -> point));
      assertThat(built.root().parts()).as("128 entries on two overflow pages").isEqualTo(102);
      built.change(built.window(Window.of(point, point), true), none);
      assertThat(built.root().parts()).isEqualTo(100);
      check(built);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"nearest", "predicted"})
  void aBlockThatLostItsPagesKeepsItsNumber(String rule) throws IOException {
    Map<String, String> options =
        Map.of("page_capacity", "16", "packing", "full", "insert_block", rule);
    try (BuiltRsmi built = uniform(3200, options)) {
      Entries corner = built.window(Window.of(new double[] {0, 0}, new double[] {0.4, 0.4}), true);
      built.change(corner, none);
      assertThat(((Leaf) built.root()).blocks()).isEqualTo(200);
      assertThat(built.root().parts()).isLessThan(190);
      check(built);
      built.change(none, corner);
      check(built);
    }
  }

  @Test
  void pagesReadRiseWithOverflowAndRecoverAfterTheRebuild() throws IOException {
    try (BuiltRsmi built = uniform(6400, PAPERS_RULES)) {
      double fresh = pagesPerPointQuery(built);
      insert(built, 1600, this::anywhere);
      assertThat(built.root().census().overflowPages()).isGreaterThan(80);
      assertThat(pagesPerPointQuery(built)).isGreaterThan(1.5 * fresh);
      insert(built, 1, this::anywhere);
      assertThat(built.root().census().overflowPages()).isZero();
      assertThat(pagesPerPointQuery(built)).isLessThan(1.2 * fresh);
      check(built);
    }
  }

  /** The second axis may be in other units, as a time is. */
  @ParameterizedTest
  @ValueSource(doubles = {1, 1e9})
  void aTenthMoreEntriesHardlyChangeThePagesReadOrTheirNumber(double unit) throws IOException {
    Supplier<double[]> points =
        () -> new double[] {random.nextDouble(), unit * random.nextDouble()};
    try (BuiltRsmi built = new BuiltRsmi(directory, rows(9000, points), Map.of())) {
      double fresh = pagesPerPointQuery(built);
      int pages = built.root().parts();
      insert(built, 900, points);
      assertThat(built.root().growth().inserted()).as("without a rebuild").isEqualTo(900);
      assertThat(fresh).isLessThan(1.3);
      assertThat(pagesPerPointQuery(built)).isLessThan(1.1 * fresh);
      assertThat(built.root().parts()).isLessThan(pages + pages / 10);
      check(built);
    }
  }

  @Test
  void anOverfullPageIsCutIntoPagesThatLieApart() throws IOException {
    try (BuiltRsmi built = uniform(6400, Map.of())) {
      Supplier<double[]> nearby =
          () -> new double[] {0.3 + random.nextDouble() / 100, 0.3 + random.nextDouble() / 100};
      Entries added = rows(1000, nearby);
      built.change(none, added);
      assertThat(built.root().census().overflowPages()).isGreaterThan(4);
      long pages = 0;
      for (int i = 6400; i < 7400; i++) {
        built.window(Window.of(built.point(i), built.point(i)), true);
        pages += built.search.pagesRead();
      }
      assertThat(pages).isLessThan(2500);
      check(built);
    }
  }

  /** A branch keeps its totals by differences, without reading the children that stay. */
  @Test
  void theCensusAgreesWithACountOfTheLeaves() throws IOException {
    try (BuiltRsmi built = uniform(3000, SMALL_LEAVES)) {
      for (int batch = 0; batch < 10; batch++) {
        built.change(oldest(built, 100), rows(200, this::anywhere));
        assertThat(built.root().census()).isEqualTo(count(built.root()));
      }
    }
  }

  private static Census count(Node node) {
    return node instanceof Branch branch
        ? IntStream.range(0, branch.parts())
            .mapToObj(child -> count(branch.node(child)))
            .reduce(Census.of(branch.router()), Census::plus)
        : node.census();
  }

  @Test
  void aLeafPastItsCapacityBecomesAnInnerModelAndItsSiblingsAreShared() throws IOException {
    try (BuiltRsmi built = uniform(3600, Map.of("leaf_capacity", "1000", "page_capacity", "200"))) {
      Branch before = (Branch) built.root();
      Leaf leaf = leafAt(built, 0.1, 0.1);
      Supplier<double[]> nearby = () -> new double[] {0.1, 0.1 + random.nextDouble() / 100};
      insert(built, 1000 - (int) leaf.entries(), nearby);
      assertThat(modelOf(leafAt(built, 0.1, 0.1))).isEqualTo(modelOf(leaf));
      insert(built, 1, nearby);
      Branch after = (Branch) built.root();
      assertThat(after.census().innerModels()).isEqualTo(before.census().innerModels() + 1);
      assertThat(IntStream.range(0, after.parts()).filter(i -> after.node(i) != before.node(i)))
          .hasSize(1);
      check(built);
    }
  }

  /** On a diagonal most cells are empty, so the paper has no child for most of these inserts. */
  @Test
  void insertsIntoEmptyCellsAndFarOutsideGrowEveryAncestorsBox() throws IOException {
    Map<String, String> options = Map.of("leaf_capacity", "256", "page_capacity", "4");
    try (BuiltRsmi built = new BuiltRsmi(directory, DataSet.DIAGONAL.generate(2), options)) {
      Branch root = (Branch) built.root();
      assertThat(root.parts()).isLessThan(root.router().cells());
      assertThat(root.height()).isGreaterThan(2);
      Entries added = rows(200, this::anywhere);
      for (double far : new double[] {3, -1e9, Double.MAX_VALUE, -Double.MAX_VALUE}) {
        DataSet.add(added, new double[] {far, -far}, nextRow++);
      }
      built.change(none, added);
      assertThat(wordsOf(((Branch) built.root()).router()::addTo))
          .isEqualTo(wordsOf(root.router()::addTo));
      for (int i = 0; i < added.size(); i++) {
        // Not a point, so the boxes answer and not the models.
        double[] high = added.point(i, new double[2]);
        double[] low = {Math.nextDown(high[0]), Math.nextDown(high[1])};
        assertThat(built.window(Window.of(low, high), true).size()).isOne();
      }
      check(built);
    }
  }

  @Test
  void anEmptyIndexFedAtOneEdgeStaysShallow() throws IOException {
    try (BuiltRsmi built = uniform(0, SMALL_LEAVES)) {
      for (int batch = 0; batch < 200; batch++) {
        built.change(none, rows(20, () -> new double[] {(double) nextRow, (double) nextRow}));
        assertThat(built.root().height()).isLessThanOrEqualTo(10);
      }
      assertThat(built.root().height()).isGreaterThan(3);
      check(built);
    }
  }

  @Test
  void theDistributionFunctionsFollowALoad() throws IOException {
    try (BuiltRsmi built = uniform(0, Map.of())) {
      insert(built, 3000, this::anywhere);
      AxisQuantiles quantiles = ((Rsmi) built.index.current().structure()).quantiles();
      assertThat(quantiles.halfWidth(0, 0.5, 0.2)).isBetween(0.04, 0.2);
    }
  }

  @Test
  void aCrowdedSpotIsSeldomCopiedAndKeptApartFromItsNeighbours() throws IOException {
    double[] spot = {0.5, 0.5};
    try (BuiltRsmi built = uniform(20_000, Map.of("leaf_capacity", "2000", "epochs", "5"))) {
      Set<Long> firstPages = new HashSet<>();
      for (int batch = 0; batch < 100; batch++) {
        insert(built, 500, () -> spot);
        firstPages.add(leafAt(built, spot).pages().ref(0));
      }
      assertThat(firstPages).as("copies of the spot").hasSizeLessThan(10);
      for (int side = 0; side < 8; side++) {
        double[] beside = spot.clone();
        beside[side % 2] = side % 4 < 2 ? Math.nextUp(0.5) : Math.nextDown(0.5);
        insert(built, 1, () -> beside);
      }
      PageList pages = leafAt(built, spot).pages();
      assertThat(pages.entries()).isEqualTo(50_000);
      assertThat(pages.size()).isEqualTo(50_000 / 256 + 1);
      assertThat(built.root().height()).isLessThanOrEqualTo(12);
      check(built);
      deleteEverything(built);
    }
  }

  private void deleteEverything(BuiltRsmi built) throws IOException {
    while (built.data.size() > 0) {
      built.change(oldest(built, Math.max(BATCH, built.data.size() / 5)), none);
    }
    assertThat(built.root()).isInstanceOf(Leaf.class);
    assertThat(built.root().parts()).isZero();
    check(built);
  }

  @ParameterizedTest
  @ValueSource(strings = {"nearest", "predicted"})
  void replacingEveryRowKeepsPagesFullAndSurvivesReopening(String rule) throws IOException {
    String description;
    BuiltRsmi built =
        uniform(
            6000,
            Map.of(
                "leaf_capacity",
                "1000",
                "epochs",
                "5",
                "page_capacity",
                "64",
                "insert_block",
                rule));
    try (built) {
      long fresh = built.root().census().pages();
      for (int batch = 0; batch < 100; batch++) {
        built.change(oldest(built, 120), rows(120, this::anywhere));
        assertThat(built.root().census().pages()).isLessThan(3 * fresh / 2);
      }
      // A leaf that is due for a rebuild gets no overflow.
      for (int spot = 0; spot < 50 && built.root().census().overflowPages() == 0; spot++) {
        double[] point = anywhere();
        insert(built, 50, () -> point);
      }
      assertThat(built.root().census().overflowPages()).isPositive();
      description = built.index.current().structure().describe();
      built.index.checkpoint();
    }
    try (SpatialIndex reopened =
        SpatialIndex.open(built.home, built.index.definition().buildId())) {
      assertThat(reopened.current().structure().describe()).isEqualTo(description);
      reopened.verify();
      new BruteForce(built.data, 1).check(reopened.current(), 3);
    }
  }

  @Test
  void aDeepTreeShrinksToNothingAndFillsAgain() throws IOException {
    try (BuiltRsmi built = uniform(3000, SMALL_LEAVES)) {
      built.change(rows(BATCH, this::anywhere), none);
      assertThat(built.root().entries()).as("after deletes that name no entry").isEqualTo(3000);
      deleteEverything(built);
      insert(built, 1000, this::anywhere);
      check(built);
    }
  }
}
