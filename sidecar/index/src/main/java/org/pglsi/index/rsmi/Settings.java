package org.pglsi.index.rsmi;

import java.util.List;
import org.pglsi.index.curve.Curve;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;

/**
 * The options of one index.
 *
 * @param pageCapacity the paper's B
 * @param leafCapacity the paper's N
 * @param learnsCurveValue whether an inner model has one output, as in the paper, or one per axis
 * @param cdfPieces the paper's γ
 * @param insertsNearest whether an insert goes to the nearest block, or to the predicted one
 * @param packing how a leaf's entries are cut into pages when it is trained
 */
record Settings(
    Curve curve,
    int pageCapacity,
    int leafCapacity,
    boolean learnsCurveValue,
    int hiddenUnits,
    int epochs,
    int cdfPieces,
    boolean insertsNearest,
    Packing packing) {
  private static final Option.Choice CURVE = new Option.Choice("curve", List.of("hilbert", "z"));
  private static final Option.Whole PAGE_CAPACITY = Option.pageCapacity(256);
  private static final Option.Whole LEAF_CAPACITY =
      new Option.Whole("leaf_capacity", 16_000, 64, 1_000_000);
  private static final Option.Choice PARTITION_TARGET =
      new Option.Choice("partition_target", List.of("cell", "curve_value"));
  private static final Option.Whole HIDDEN_UNITS = new Option.Whole("hidden_units", 16, 2, 256);
  private static final Option.Whole EPOCHS = new Option.Whole("epochs", 40, 1, 10_000);
  private static final Option.Whole CDF_PIECES = new Option.Whole("cdf_pieces", 100, 1, 10_000);
  private static final Option.Choice INSERT_BLOCK =
      new Option.Choice("insert_block", List.of("nearest", "predicted"));

  /**
   * {@code auto} follows {@code insert_block}, so that one option gives the paper's rules, and an
   * index of format 3 that has them keeps them.
   */
  private static final Option.Choice PACKING =
      new Option.Choice("packing", List.of("auto", "loose", "full"));

  static final List<Option> OPTIONS =
      List.of(
          CURVE,
          PAGE_CAPACITY,
          LEAF_CAPACITY,
          PARTITION_TARGET,
          HIDDEN_UNITS,
          EPOCHS,
          CDF_PIECES,
          INSERT_BLOCK,
          PACKING);

  static Settings of(Options options) {
    boolean nearest = options.get(INSERT_BLOCK).equals("nearest");
    String packing = options.get(PACKING);
    boolean loose = packing.equals("auto") ? nearest : packing.equals("loose");
    return new Settings(
        options.get(CURVE).equals("z") ? Curve.Z : Curve.HILBERT,
        options.get(PAGE_CAPACITY),
        options.get(LEAF_CAPACITY),
        options.get(PARTITION_TARGET).equals("curve_value"),
        options.get(HIDDEN_UNITS),
        options.get(EPOCHS),
        options.get(CDF_PIECES),
        nearest,
        loose ? Packing.LOOSE : Packing.FULL);
  }

  /** The pages of a new leaf that is as large as it may be: the paper's N/B. */
  int leafPages() {
    return leafCapacity / packing.usualEntries(pageCapacity);
  }

  /** A build puts more entries than this in a leaf only if they are all at one location. */
  int leafLimit() {
    return Math.max(leafCapacity, pageCapacity);
  }
}
