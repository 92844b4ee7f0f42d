package org.pglsi.index.data;

/** Where a box lies with respect to a query's region. */
public enum Relation {
  OUTSIDE,
  CROSSING,
  INSIDE;

  /** Where the box lies with respect to what this region and another have in common. */
  public Relation and(Relation other) {
    return compareTo(other) <= 0 ? this : other;
  }
}
