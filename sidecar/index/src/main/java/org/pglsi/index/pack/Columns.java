package org.pglsi.index.pack;

/** Which parts of its entries a query wants decoded. */
public record Columns(boolean coordinates, boolean rowIds, boolean payload) {
  public static final Columns ALL = new Columns(true, true, true);
  public static final Columns COORDINATES = new Columns(true, false, false);

  private static final Columns[] WITH_ROW_IDS = {
    new Columns(false, true, false),
    new Columns(true, true, false),
    new Columns(false, true, true),
    ALL
  };

  /** The row ids, and the others as asked. */
  public static Columns rowIdsAnd(boolean coordinates, boolean payload) {
    return WITH_ROW_IDS[(coordinates ? 1 : 0) + (payload ? 2 : 0)];
  }
}
