package org.pglsi.index.data;

/** Where a box lies with respect to a query's region. */
public enum Relation {
  OUTSIDE,
  CROSSING,
  INSIDE
}
