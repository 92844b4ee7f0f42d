package org.pglsi.index.sprig;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageList;

/**
 * Reads a manifest of format 3: the borders of x and of y, then each row from the bottom. It has no
 * IH-tree, so that is fitted to the borders here.
 */
final class Format3 {
  private Format3() {}

  static Sprig read(ModelInput in, SprigSettings settings) {
    Layout layout = new Layout(readBorders(in), readBorders(in));
    List<Row> rows = new ArrayList<>();
    while (rows.size() < layout.ys().parts()) {
      rows.add(Row.of(readCells(in), layout.xs().parts()));
    }
    return Sprig.of(settings.model(layout), rows, settings.pageCapacity());
  }

  private static Borders readBorders(ModelInput in) {
    double[] values = in.readDoubles();
    if (values.length < 2 || values.length > Borders.MAX_PARTS + 1) {
      throw in.damaged("an axis of the grid has " + values.length + " borders");
    }
    return Borders.of(values);
  }

  private static List<Rings> readCells(ModelInput in) {
    PageList pages = PageList.read(in);
    long[] separators = in.readLongs();
    // Each cell's column and first page, then a pair that ends the last cell.
    int[] slots = in.readInts();
    double[] pivots = in.readDoubles();
    if (slots.length != pivots.length + 2
        || separators.length != pages.size()
        || slots[slots.length - 1] != pages.size()) {
      throw in.damaged("a row of the grid does not match its pages");
    }
    List<Rings> cells = new ArrayList<>();
    for (int at = 0; at < pivots.length; at += 2) {
      int first = slots[at + 1];
      int end = slots[at + 3];
      cells.add(
          new Rings(
              slots[at],
              new Pivot(pivots[at], pivots[at + 1]),
              Arrays.copyOfRange(separators, first, end),
              pages.slice(first, end)));
    }
    return cells;
  }
}
