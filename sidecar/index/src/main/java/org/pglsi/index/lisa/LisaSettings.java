package org.pglsi.index.lisa;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;

/** LISA's options, and the sizes that follow from them. */
record LisaSettings(Options options) {
  /** How the axes after the first are cut (§3.1). */
  enum Partitioning {
    AUTO,
    ORIGINAL,
    MODIFIED
  }

  private static final int MAX_CELLS = 1 << 24;

  private static final Option.Choice PARTITIONING =
      new Option.Choice("partitioning", List.of("auto", "original", "modified"));
  private static final Option.Choice MAPPING =
      new Option.Choice("mapping", List.of("last_axis", "area"));
  private static final Option.Whole PAGE_CAPACITY = Option.pageCapacity(256);
  private static final Option.Whole GRID_PARTS = new Option.Whole("grid_parts", 0, 0, 1 << 16);
  private static final Option.Whole CELL_PAGES = new Option.Whole("cell_pages", 2, 1, 1024);
  private static final Option.Whole SHARD_PAGES = new Option.Whole("shard_pages", 4, 1, 64);
  private static final Option.Whole MODEL_SHARDS = new Option.Whole("model_shards", 48, 1, 1024);
  private static final Option.Whole BREAKPOINTS = new Option.Whole("breakpoints", 24, 1, 200);
  private static final Option.Whole LATTICE_NODES =
      new Option.Whole("lattice_nodes", 729, 64, 2048);

  static final List<Option> ALL =
      List.of(
          PARTITIONING,
          MAPPING,
          PAGE_CAPACITY,
          GRID_PARTS,
          CELL_PAGES,
          SHARD_PAGES,
          MODEL_SHARDS,
          BREAKPOINTS,
          LATTICE_NODES);

  Partitioning partitioning() {
    return Partitioning.valueOf(options.get(PARTITIONING).toUpperCase(Locale.ROOT));
  }

  boolean byArea() {
    return options.get(MAPPING).equals("area");
  }

  /** Ω. */
  int pageCapacity() {
    return options.get(PAGE_CAPACITY);
  }

  /** Ψ: the entries that a shard should get. */
  int shardEntries() {
    return options.get(SHARD_PAGES) * pageCapacity();
  }

  /** V + 1: the entries that one piecewise linear function should get. */
  int modelEntries() {
    return options.get(MODEL_SHARDS) * shardEntries();
  }

  /** σ. */
  int breakpoints() {
    return options.get(BREAKPOINTS);
  }

  int latticeNodes() {
    return options.get(LATTICE_NODES);
  }

  /** Refuses a grid whose leading axes alone make too many cells. */
  void check(int dimensions) {
    int most = mostParts(dimensions);
    if (options.get(GRID_PARTS) > most) {
      throw new IllegalArgumentException(
          "grid_parts = %d makes over %d cells in %d dimensions; use at most %d, or leave it out"
              .formatted(options.get(GRID_PARTS), MAX_CELLS, dimensions, most));
    }
  }

  private static int mostParts(int dimensions) {
    int most = (int) Math.round(StrictMath.pow(MAX_CELLS, 1.0 / (dimensions - 1)));
    return StrictMath.pow(most, dimensions - 1) > MAX_CELLS ? most - 1 : most;
  }

  /**
   * T for each axis. The d-th root of the page count would make the pages of uniform data cubes.
   * Maps are clustered, which flattens the pages, so two dimensions get twice as many columns.
   */
  int[] partsPerAxis(int entries, int dimensions) {
    check(dimensions);
    double pages = Math.min(MAX_CELLS, (double) entries / pageCapacity());
    int leading = options.get(GRID_PARTS);
    if (leading == 0) {
      double root = StrictMath.pow(pages, 1.0 / dimensions);
      leading = (int) Math.max(1, Math.round(dimensions == 2 ? 2 * root : root));
    } else {
      // A wide window visits every column, and more columns than entries would be empty.
      double root = StrictMath.pow(entries, 1.0 / (dimensions - 1));
      leading = (int) Math.max(1, Math.min(leading, Math.ceil(root)));
    }
    double columns = StrictMath.pow(leading, dimensions - 1);
    int[] parts = new int[dimensions];
    Arrays.fill(parts, leading);
    parts[dimensions - 1] = (int) Math.max(1, Math.ceil(pages / columns / options.get(CELL_PAGES)));
    return parts;
  }
}
