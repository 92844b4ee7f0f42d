package org.pglsi.index.sprig;

import java.util.List;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;

/** SPRIG+'s options. */
record SprigSettings(Options options) {
  private static final Option.Choice MODEL =
      new Option.Choice("model", List.of("ih_plus", "ih", "compressed"));
  private static final Option.Whole PAGE_CAPACITY = Option.pageCapacity(256);
  private static final Option.Whole GRID_COLUMNS =
      new Option.Whole("grid_columns", 0, 0, Borders.MAX_PARTS);
  private static final Option.Whole GRID_ROWS =
      new Option.Whole("grid_rows", 0, 0, Borders.MAX_PARTS);
  private static final Option.Whole WINDOW_ENTRIES =
      new Option.Whole("window_entries", 100, 1, 10_000);
  private static final Option.Whole LEAF_SPAN =
      new Option.Whole("leaf_span", 16, 1, Borders.MAX_PARTS);

  static final List<Option> ALL =
      List.of(MODEL, PAGE_CAPACITY, GRID_COLUMNS, GRID_ROWS, WINDOW_ENTRIES, LEAF_SPAN);

  int pageCapacity() {
    return options.get(PAGE_CAPACITY);
  }

  /** n, or 0 to leave it to the cost model. */
  int columns() {
    return options.get(GRID_COLUMNS);
  }

  /** m, or 0 to leave it to the cost model. */
  int rows() {
    return options.get(GRID_ROWS);
  }

  /** The entries in a window of the cost model's workload. */
  int windowEntries() {
    return options.get(WINDOW_ENTRIES);
  }

  /** Fits the chosen model to a grid. */
  IhTree model(Layout layout) {
    TreeShape shape = TreeShape.of(layout, options.get(LEAF_SPAN));
    return switch (options.get(MODEL)) {
      case "ih" -> FittedIhTree.of(layout, shape);
      case "compressed" -> CompressedIhTree.of(layout, shape);
      default -> IhTreePlus.of(layout, shape);
    };
  }
}
