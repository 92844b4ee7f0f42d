package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Filter;
import org.pglsi.index.shape.AnyBox;
import org.pglsi.index.shape.PolygonShape;
import org.pglsi.index.shape.Shape;
import org.pglsi.index.store.PageList;

/** Holds an index of {@link Globe#even} to the pages that shapes and the sphere should cost. */
final class ShapeCosts {
  private ShapeCosts() {}

  /** Counts the pages whose entries are tested. */
  private static final class Watched implements Shape {
    final Shape shape;
    int tested;

    Watched(Shape shape) {
      this.shape = shape;
    }

    @Override
    public List<Window> parts() {
      return shape.parts();
    }

    @Override
    public Relation relate(double[] boxes, int box) {
      return shape.relate(boxes, box);
    }

    @Override
    public boolean holds(Entries entries, int entry) {
      throw new AssertionError("finite entries are tested by the page");
    }

    @Override
    public int filter(Entries entries, int[] picks, int count) {
      tested++;
      return shape.filter(entries, picks, count);
    }
  }

  private static Filter within(Shape shape) {
    Window all = new Window(2);
    return new Filter(all).set(all, shape, false);
  }

  static void aPolygonTestsOnlyThePagesOnItsOutline(IndexVersion index) {
    Watched diamond =
        new Watched(PolygonShape.parse("POLYGON((-170 0, 0 -80, 170 0, 0 80, -170 0))"));
    int crossing = 0;
    int inside = 0;
    for (PageList pages : index.contents.pageLists()) {
      for (int page = 0; page < pages.size(); page++) {
        Relation relation = diamond.relate(pages.boxes(), page);
        crossing += relation == Relation.CROSSING ? 1 : 0;
        inside += relation == Relation.INSIDE ? 1 : 0;
      }
    }
    assertThat(inside).isGreaterThan(crossing);
    Search search = new Search(index.file.layout());
    Entries found = new Entries(search.layout(), 0);
    search.select(index, within(diamond), true);
    while (!search.exhausted()) {
      search.fill(found, 50);
    }
    // A page on the outline may have no entry in the polygon's box.
    assertThat(diamond.tested).isBetween(crossing * 9 / 10, crossing);
    assertThat(search.entryPagesRead()).isEqualTo(crossing + inside);
    assertThat(search.count(index, within(diamond))).isEqualTo(found.size());
    assertThat(search.entryPagesRead()).isEqualTo(crossing);
  }

  static void neighboursOnASphereTakeFewPages(IndexVersion index) {
    Search search = new Search(index.file.layout());
    for (double[] origin : new double[][] {{2, 48}, {180, 0}, {-179.9, -40}, {0, 90}, {77, -89}}) {
      search.nearestOnSphere(index, origin, within(null), 5);
      search.fill(new Entries(search.layout(), 0), 5);
      // All pages along a pole's edge of the map are near it.
      long most = Math.abs(origin[1]) > 80 ? 40 : 12;
      assertThat(search.entryPagesRead()).as("at latitude " + origin[1]).isBetween(1L, most);
    }
  }

  static void boxesAreEstimatedTogether(IndexVersion index) {
    Filter boxes =
        within(
            AnyBox.of(new double[] {-170, -50, -100, 0, -140, -30, -90, 20, 100, 10, 160, 60}, 2));
    double rows = (double) new Search(index.file.layout()).count(index, boxes);
    assertThat(Search.estimate(index, boxes).rows()).isCloseTo(rows, withinPercentage(15));
  }
}
