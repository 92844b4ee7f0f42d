package org.pglsi.index.shape;

import java.util.List;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;

/** What two shapes both hold. The first should be the cheaper to test. */
public record Intersection(Shape first, Shape second) implements Shape {
  @Override
  public List<Window> parts() {
    return first.parts();
  }

  @Override
  public Relation relate(double[] boxes, int box) {
    Relation relation = first.relate(boxes, box);
    return relation == Relation.OUTSIDE ? relation : relation.and(second.relate(boxes, box));
  }

  @Override
  public boolean holds(Entries entries, int entry) {
    return first.holds(entries, entry) && second.holds(entries, entry);
  }

  @Override
  public int filter(Entries entries, int[] picks, int count) {
    return second.filter(entries, picks, first.filter(entries, picks, count));
  }
}
