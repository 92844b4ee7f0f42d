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
 */
record Settings(
    Curve curve,
    int pageCapacity,
    int leafCapacity,
    boolean learnsCurveValue,
    int hiddenUnits,
    int epochs,
    int cdfPieces,
    boolean insertsNearest) {
  private static final Option.Choice CURVE = new Option.Choice("curve", List.of("hilbert", "z"));
  private static final Option.Whole PAGE_CAPACITY = Option.pageCapacity(64);
  private static final Option.Whole LEAF_CAPACITY =
      new Option.Whole("leaf_capacity", 10_000, 64, 1_000_000);
  private static final Option.Choice PARTITION_TARGET =
      new Option.Choice("partition_target", List.of("cell", "curve_value"));
  private static final Option.Whole HIDDEN_UNITS = new Option.Whole("hidden_units", 16, 2, 256);
  private static final Option.Whole EPOCHS = new Option.Whole("epochs", 40, 1, 10_000);
  private static final Option.Whole CDF_PIECES = new Option.Whole("cdf_pieces", 100, 1, 10_000);
  private static final Option.Choice INSERT_BLOCK =
      new Option.Choice("insert_block", List.of("predicted", "nearest"));

  static final List<Option> OPTIONS =
      List.of(
          CURVE,
          PAGE_CAPACITY,
          LEAF_CAPACITY,
          PARTITION_TARGET,
          HIDDEN_UNITS,
          EPOCHS,
          CDF_PIECES,
          INSERT_BLOCK);

  static Settings of(Options options) {
    return new Settings(
        options.get(CURVE).equals("z") ? Curve.Z : Curve.HILBERT,
        options.get(PAGE_CAPACITY),
        options.get(LEAF_CAPACITY),
        options.get(PARTITION_TARGET).equals("curve_value"),
        options.get(HIDDEN_UNITS),
        options.get(EPOCHS),
        options.get(CDF_PIECES),
        options.get(INSERT_BLOCK).equals("nearest"));
  }
}
