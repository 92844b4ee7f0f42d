package org.pglsi.index;

/** How much of its journal an index has applied. The library only stores and compares it. */
public record Mark(long position, long stamp) {
  /** The mark after a build. */
  public static final Mark START = new Mark(0, 0);
}
