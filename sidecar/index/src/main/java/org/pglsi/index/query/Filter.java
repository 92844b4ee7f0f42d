package org.pglsi.index.query;

import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.OddPattern;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.shape.Shape;

/** Which entries a query wants. Mutable, so that queries can reuse one. */
public final class Filter {
  private Window window;
  private @Nullable Shape shape;
  private boolean keepsOdd;

  public Filter(Window window) {
    this.window = window;
  }

  /**
   * Asks for the entries in both the window and the shape. {@code keepsOdd} adds all that have a
   * NaN or infinite coordinate and no NULL.
   */
  public Filter set(Window window, @Nullable Shape shape, boolean keepsOdd) {
    this.window = window;
    this.shape = shape;
    this.keepsOdd = keepsOdd;
    return this;
  }

  public Window window() {
    return window;
  }

  public @Nullable Shape shape() {
    return shape;
  }

  /** Sets {@code scope} to a window around the wanted entries in a box; false if there are none. */
  public boolean findScope(double[] bounds, Window scope) {
    if (!scope.setIntersection(window, bounds)) {
      return false;
    }
    return shape == null || ShapePages.narrow(scope, shape);
  }

  /** Where the entries of an {@link OddPattern} lie. {@code CROSSING} is never wrong. */
  public Relation relate(int pattern) {
    if (keepsOdd && pattern != 0 && !OddPattern.hasNull(pattern)) {
      return Relation.INSIDE;
    }
    Relation relation = OddPattern.relate(pattern, window);
    if (shape == null || relation == Relation.OUTSIDE) {
      return relation;
    }
    for (Window part : shape.parts()) {
      if (OddPattern.relate(pattern, part) != Relation.OUTSIDE) {
        return Relation.CROSSING;
      }
    }
    return Relation.OUTSIDE;
  }

  /** Tests an entry whose pattern is {@code CROSSING}. */
  boolean holds(Entries entries, int entry) {
    return window.contains(entries, entry) && (shape == null || shape.holds(entries, entry));
  }
}
