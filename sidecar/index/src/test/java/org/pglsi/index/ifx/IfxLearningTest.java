package org.pglsi.index.ifx;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.DataSet;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.query.RecordSearch;
import org.pglsi.index.store.PageList;
import org.pglsi.testing.Seeds;

/** The choice of axis and the fitted line, and not the local search, find the record. */
class IfxLearningTest {
  @TempDir private Path directory;

  /** Of 16,384 records. An untrained model, or one on the skewed axis, errs by more than 6,000. */
  @ParameterizedTest
  @CsvSource({"0,binary", "1,binary", "0,linear", "1,linear", "0,exponential", "1,exponential"})
  void aLeafTakesItsUniformAxisAndPredictsWithin300Records(int uniform, String search)
      throws IOException {
    Random random = Seeds.random(1);
    Entries data =
        BuiltIfx.points(
            256 * 64,
            i -> {
              double[] point = new double[2];
              point[uniform] = 500 + random.nextDouble();
              point[1 - uniform] = 1000 * Math.pow(random.nextDouble(), 9);
              return point;
            });
    try (BuiltIfx built =
        new BuiltIfx(directory, data, "search=" + search, "page_capacity=64", "leaf_pages=256")) {
      assertThat(built.onlyLeaf().axis()).isEqualTo(uniform);
      assertThat(built.onlyLeaf().error()).isLessThanOrEqualTo(300);
    }
  }

  /** On x a fifth of the keys are equal: a large error for few. On y all err a little. */
  @ParameterizedTest
  @CsvSource({"binary,1", "linear,0", "exponential,0"})
  void theSearchDecidesBetweenLargestAndMeanError(String search, int axis) throws IOException {
    Entries data =
        BuiltIfx.points(1000, i -> new double[] {i < 200 ? 0 : i, Math.pow(i / 1000.0, 1.4)});
    try (BuiltIfx built = new BuiltIfx(directory, data, "search=" + search, "leaf_pages=64")) {
      assertThat(built.onlyLeaf().axis()).isEqualTo(axis);
    }
  }

  /** A model that always guesses the middle record errs by half of each leaf. */
  @ParameterizedTest
  @EnumSource
  void onTownsTheBoundIsASmallShareOfALeaf(Tree tree) throws IOException {
    Entries data = DataSet.TOWNS.generate(2);
    try (BuiltIfx built =
        new BuiltIfx(directory, data, "tree=" + tree, "page_capacity=16", "leaf_pages=64")) {
      List<Leaf> leaves = built.leaves();
      double records = data.size();
      assertThat(leaves.stream().mapToInt(Leaf::error).sum() / records).isLessThan(0.2);
      assertThat(leaves.stream().filter(leaf -> leaf.axis() == 0).count())
          .isBetween(leaves.size() / 5L, leaves.size() * 4L / 5);
    }
  }

  /** Keys away from the guess are out of order, so a search that looked there would go astray. */
  @ParameterizedTest
  @EnumSource
  void theSearchStaysNearThePrediction(LocalSearch search) {
    double[] keys = new double[1000];
    Arrays.setAll(keys, i -> Math.abs(i - 300) <= 8 ? i : 600 - i);
    int reach = search.reach(3, keys.length);
    assertThat(search.firstAbove(new CountedKeys(keys, 302), 300, reach)).isEqualTo(303);
    assertThat(search.firstAbove(new CountedKeys(keys, 297), 300, reach)).isEqualTo(298);
  }

  /** One leaf of 4,000 records, each at most two places from where the line puts it. */
  private BuiltIfx evenLeaf(LocalSearch search, int pageCapacity) throws IOException {
    Random random = Seeds.random(2);
    return new BuiltIfx(
        directory,
        BuiltIfx.points(4000, i -> new double[] {i + random.nextDouble(), 0}),
        "search=" + search,
        "page_capacity=" + pageCapacity,
        "leaf_pages=1024");
  }

  /** The keys that a point query looks at to find the end of its range, on average. */
  private static double meanProbes(Leaf leaf, double[][] keysByPage) {
    long[] probes = {0};
    for (int page = 0; page < keysByPage.length; page++) {
      for (int record = 0; record < keysByPage[page].length; record++) {
        double[] point = {keysByPage[page][record], 0};
        List<Integer> expected = List.of(page, page + 1, record + 1);
        List<Integer> found = new ArrayList<>();
        leaf.window(
            Window.of(point, point),
            new PageSink() {
              @Override
              public void offer(PageList pages, int from, int to) {
                throw new AssertionError("pages came without the leaf's search");
              }

              @Override
              public void offerSorted(
                  PageList pages, int from, int to, int axis, RecordSearch search) {
                CountedKeys keys = new CountedKeys(keysByPage[from], point[0]);
                found.addAll(List.of(from, to, search.firstAbove(from, point[0], keys)));
                probes[0] += keys.probes;
              }
            });
        assertThat(found).isEqualTo(expected);
      }
    }
    return (double) probes[0] / leaf.records();
  }

  @ParameterizedTest
  @EnumSource
  void theLineSparesMostOfTheProbesThatAConstantTakes(LocalSearch search) throws IOException {
    try (BuiltIfx built = evenLeaf(search, 1000)) {
      Leaf leaf = built.onlyLeaf();
      double[] all = requireNonNull(BuiltIfx.keysOf(built.index).get(leaf));
      double[][] keys = new double[4][];
      Arrays.setAll(keys, page -> Arrays.copyOfRange(all, 1000 * page, 1000 * (page + 1)));
      IfxSettings settings = BuiltIfx.structureOf(built.index).settings();
      Leaf constant = Leaf.of(leaf.pages(), 0, new Interpolation(0, 0, 4000), 3999, 0, settings);
      assertThat(meanProbes(leaf, keys)).isLessThan(3.5);
      assertThat(meanProbes(constant, keys)).isGreaterThan(9);
    }
  }

  /** Pages away from the key are in reverse order, so a search that began there would go astray. */
  @ParameterizedTest
  @EnumSource
  void thePredictedRecordSaysWhichPageIsEntered(LocalSearch search) throws IOException {
    try (BuiltIfx built = evenLeaf(search, 40)) {
      Leaf leaf = built.onlyLeaf();
      List<PageList> pages = new ArrayList<>();
      for (int page = 0; page < 100; page++) {
        int source = page == 30 ? 30 : 99 - page;
        pages.add(leaf.pages().slice(source, source + 1));
      }
      IfxSettings settings = BuiltIfx.structureOf(built.index).settings();
      Leaf misleading = Leaf.of(PageList.concat(pages), 0, leaf.model(), leaf.error(), 0, settings);
      assertThat(misleading.firstPage(30 * 40 + 20)).isEqualTo(30);
    }
  }
}
