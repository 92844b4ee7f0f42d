package org.pglsi.index.shape;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;

/** The union of some windows, whose bounds may be infinite, NaN or NULL. */
public final class AnyBox implements Shape {
  private final List<Window> windows;

  /** The finite part of each window that has one. */
  private final List<Window> finite = new ArrayList<>();

  public AnyBox(List<Window> windows) {
    this.windows = List.copyOf(windows);
    for (Window window : windows) {
      Window part = new Window(window.dimensions());
      if (part.setIntersection(window, Boxes.allFinite(window.dimensions()))) {
        finite.add(part);
      }
    }
  }

  /** Reads windows that are laid out as {@link Boxes} says. */
  public static AnyBox of(double[] boxes, int dimensions) {
    List<Window> windows = new ArrayList<>();
    for (int at = 0; at < boxes.length; at += 2 * dimensions) {
      windows.add(
          Window.of(
              Arrays.copyOfRange(boxes, at, at + dimensions),
              Arrays.copyOfRange(boxes, at + dimensions, at + 2 * dimensions)));
    }
    return new AnyBox(windows);
  }

  @Override
  public List<Window> parts() {
    return windows;
  }

  @Override
  public Relation relate(double[] boxes, int box) {
    Relation best = Relation.OUTSIDE;
    for (Window window : finite) {
      Relation relation = window.relate(boxes, box);
      if (relation == Relation.INSIDE) {
        return relation;
      } else if (relation == Relation.CROSSING) {
        best = relation;
      }
    }
    return best;
  }

  @Override
  public boolean holds(Entries entries, int entry) {
    return anyHolds(windows, entries, entry);
  }

  /** Few of many windows touch one page, so those are found first. */
  @Override
  public int filter(Entries entries, int[] picks, int count) {
    double[] bounds = Boxes.empty(entries.dimensions(), 1);
    Boxes.include(bounds, 0, entries, 0, entries.size());
    List<Window> near = new ArrayList<>();
    for (Window window : finite) {
      if (window.relate(bounds, 0) != Relation.OUTSIDE) {
        near.add(window);
      }
    }
    int kept = 0;
    for (int i = 0; i < count; i++) {
      if (anyHolds(near, entries, picks[i])) {
        picks[kept++] = picks[i];
      }
    }
    return kept;
  }

  private static boolean anyHolds(List<Window> windows, Entries entries, int entry) {
    for (int i = 0; i < windows.size(); i++) {
      if (windows.get(i).contains(entries, entry)) {
        return true;
      }
    }
    return false;
  }

  /** Where windows overlap, this is too much. */
  @Override
  public double coveredShare(double[] boxes, int box) {
    double share = 0;
    for (Window window : finite) {
      if (window.relate(boxes, box) != Relation.OUTSIDE) {
        share += window.coveredShare(boxes, box);
      }
    }
    return Math.min(1, share);
  }
}
