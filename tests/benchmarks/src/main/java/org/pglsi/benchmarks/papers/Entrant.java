package org.pglsi.benchmarks.papers;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.pglsi.benchmarks.harness.LearnedIndex;
import org.pglsi.benchmarks.harness.Testbed;
import org.pglsi.benchmarks.harness.Workload;
import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.EqualDepthGrid;
import org.pglsi.benchmarks.yardstick.Flood;
import org.pglsi.benchmarks.yardstick.InsertedRTree;
import org.pglsi.benchmarks.yardstick.JtsTree;
import org.pglsi.benchmarks.yardstick.KdTree;
import org.pglsi.benchmarks.yardstick.LisaBaseline;
import org.pglsi.benchmarks.yardstick.LuceneBkd;
import org.pglsi.benchmarks.yardstick.PackedTrees;
import org.pglsi.benchmarks.yardstick.Points;
import org.pglsi.benchmarks.yardstick.RepackedRTree;
import org.pglsi.benchmarks.yardstick.Updatable;
import org.pglsi.benchmarks.yardstick.ZmIndex;
import org.pglsi.index.IndexKinds;

/**
 * What can be run, each in a JVM of its own. An entrant is either timed on all the points, or taken
 * through the {@link Stage}s and only counted.
 */
enum Entrant {
  LISA(IndexKinds.named("lisa").title()),
  RSMI(IndexKinds.named("rsmi").title()),
  SPRIG(IndexKinds.named("sprig").title()),
  IFX("IF-KDTree"),
  IFX_RTREE("IF-RTree"),
  IFX_QUADTREE("IF-QuadTree"),
  FHSIE(IndexKinds.named("fhsie").title()),
  STRTREE("JTS STRtree"),
  HPRTREE("JTS HPRtree"),
  BKD("Lucene BKD"),
  RTREE("Plain R-tree"),
  KDTREE("Plain kd-tree"),
  QUADTREE("Plain quadtree"),
  KDB("KDB-like tree"),
  HRR("HRR"),
  GRID("Plain grid"),
  FLOOD("Flood"),
  ZM("ZM"),
  BASELINE("LISA's baseline"),
  // The longest come first, because these share the cores.
  RSMI_UPDATED(IndexKinds.named("rsmi").title()),
  RSTAR_SAMPLE("R*-tree"),
  RTREE_SAMPLE("R-tree"),
  LISA_UPDATED(IndexKinds.named("lisa").title()),
  STR_REPACKED("Packed R-tree"),
  LISA_SAMPLE(IndexKinds.named("lisa").title());

  static final List<Entrant> KINDS = List.of(LISA, RSMI, SPRIG, IFX, FHSIE);
  static final List<Entrant> TIMED = List.copyOf(EnumSet.range(LISA, BASELINE));

  /** The plain twins of IF-X are timed with leaves of this size. */
  static final int SMALL_LEAF = 32;

  /** The leaves that the IF-X paper gives them (§6.2), on which its claim about size rests. */
  static final Map<Entrant, Integer> PAPERS_LEAVES = Map.of(RTREE, 16, KDTREE, 128, QUADTREE, 256);

  private static final int FLOOD_TRAINING_WINDOWS = 1024;

  final String title;

  Entrant(String title) {
    this.title = title;
  }

  /** Its name on the command line and among the figures. */
  String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  String inSentence() {
    return title.replace("Plain", "plain");
  }

  static Entrant named(String key) {
    List<String> keys = Arrays.stream(values()).map(Entrant::key).toList();
    if (!keys.contains(key)) {
      throw new IllegalArgumentException(
          "there is no contender \"" + key + "\"; choose from " + String.join(",", keys));
    }
    return values()[keys.indexOf(key)];
  }

  boolean timed() {
    return TIMED.contains(this);
  }

  /** Trees built by insertion are too slow for all the points, and LISA meets them on a sample. */
  boolean onSample() {
    return this == RSTAR_SAMPLE || this == RTREE_SAMPLE || this == LISA_SAMPLE;
  }

  Contender build(Testbed testbed, int pageCapacity, Path home) throws IOException {
    Points points = testbed.points;
    return switch (this) {
      case LISA, RSMI, SPRIG, IFX, IFX_RTREE, IFX_QUADTREE, FHSIE ->
          learned(points, pageCapacity, home);
      case STRTREE -> JtsTree.strTree(points);
      case HPRTREE -> JtsTree.hprTree(points);
      case BKD -> new LuceneBkd(points, pageCapacity, home);
      case RTREE, KDTREE, QUADTREE -> twin(points, SMALL_LEAF);
      case KDB -> PackedTrees.kdb(points, pageCapacity);
      case HRR -> PackedTrees.rankSpaceHilbert(points, pageCapacity);
      case GRID -> new EqualDepthGrid(points, pageCapacity);
      case FLOOD -> Flood.tunedFor(trainingWindows(testbed), points, pageCapacity);
      case ZM -> new ZmIndex(points, pageCapacity);
      case BASELINE -> new LisaBaseline(points, pageCapacity);
      default -> throw new IllegalStateException(key() + " is not timed");
    };
  }

  /** One of the product's kinds, as {@code KIND,OPTION=VALUE...}. */
  String variant(int pageCapacity) {
    String kind =
        switch (this) {
          case LISA, LISA_UPDATED, LISA_SAMPLE -> "lisa";
          case RSMI, RSMI_UPDATED -> "rsmi,insert_block=predicted,leaf_capacity=10000";
          case SPRIG, FHSIE -> key();
          case IFX -> "ifx,tree=kdtree" + leavesOf(2048, pageCapacity);
          case IFX_RTREE -> "ifx,tree=rtree" + leavesOf(512, pageCapacity);
          case IFX_QUADTREE -> "ifx,tree=quadtree" + leavesOf(2048, pageCapacity);
          default -> throw new IllegalStateException(key() + " is no kind");
        };
    return kind + ",page_capacity=" + pageCapacity;
  }

  /** IF-X keeps its paper's leaves (§6.2), however small the pages are. */
  private static String leavesOf(int records, int pageCapacity) {
    return ",leaf_pages=" + Math.max(1, (records + pageCapacity / 2) / pageCapacity);
  }

  private LearnedIndex learned(Points points, int pageCapacity, Path home) throws IOException {
    return LearnedIndex.build(variant(pageCapacity), points, home.resolve("index"));
  }

  /** One of the plain twins of IF-X. */
  Contender twin(Points points, int leafCapacity) {
    return switch (this) {
      case RTREE -> PackedTrees.sortTile(points, leafCapacity, PackedTrees.FANOUT);
      case KDTREE -> new KdTree(points, leafCapacity);
      case QUADTREE -> PackedTrees.quadtree(points, leafCapacity);
      default -> throw new IllegalStateException(key() + " is no twin of IF-X");
    };
  }

  private static List<Box[]> trainingWindows(Testbed testbed) {
    return Workload.WINDOWS.stream()
        .map(w -> Arrays.copyOf(testbed.queries(w), Math.min(w.queries, FLOOD_TRAINING_WINDOWS)))
        .toList();
  }

  /** Builds on {@code first}, which is a part of {@code all}. */
  Updatable start(Points all, Points first, int pageCapacity, Path home) throws IOException {
    return switch (this) {
      case LISA_UPDATED, LISA_SAMPLE, RSMI_UPDATED -> learned(first, pageCapacity, home);
      case RSTAR_SAMPLE -> InsertedRTree.star(first, pageCapacity);
      case RTREE_SAMPLE -> InsertedRTree.guttman(first, pageCapacity);
      case STR_REPACKED -> new RepackedRTree(all, first, pageCapacity);
      default -> throw new IllegalStateException(key() + " is not updated");
    };
  }
}
