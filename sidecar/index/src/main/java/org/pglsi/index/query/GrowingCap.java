package org.pglsi.index.query;

import java.util.function.BiConsumer;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.PageList;

/**
 * Nearest-first search on a sphere, for any index that answers windows. The region is what lies
 * outside a cap around the origin; expanding it grows the cap and offers the pages that are new. A
 * cap lies in one window, or in two if it crosses the antimeridian.
 */
public final class GrowingCap implements Frontier.Region, PageSink {
  /** People ask where the data is dense, and a cap that is too small costs only one more round. */
  private static final double SHARE_OF_UNIFORM_GUESS = 1.0 / 16;

  private static final double LEAST_RADIUS = 1e-9;
  private static final double LEAST_GROWTH = 1.25;
  private static final double GREATEST_GROWTH = 4;

  /** Windows are widened by this share and by these degrees, which is far more than rounding. */
  private static final double MARGIN = 1e-12;

  private static final double FAR = Double.MAX_VALUE;

  private final Frontier frontier;
  private final SphereBox centre;
  private final BiConsumer<Window, PageSink> windowQuery;
  private final Window part = new Window(2);

  /** In degrees. */
  private double radius;

  private GrowingCap(
      Frontier frontier, SphereBox centre, BiConsumer<Window, PageSink> windowQuery) {
    this.frontier = frontier;
    this.centre = centre;
    this.windowQuery = windowQuery;
  }

  /**
   * Seeds {@code frontier}. {@code windowQuery} is the index's exact window query. Its {@code
   * entries} in the box {@code bounds} only steer the work.
   */
  public static void start(
      Frontier frontier,
      Sphere sphere,
      double[] bounds,
      long entries,
      BiConsumer<Window, PageSink> windowQuery) {
    double[] place = {sphere.longitude, sphere.latitude, sphere.longitude, sphere.latitude};
    start(frontier, new SphereBox(place), bounds, entries, windowQuery);
  }

  /** The same for distances from a box, which takes the place of the cap's centre. */
  public static void start(
      Frontier frontier,
      SphereBox centre,
      double[] bounds,
      long entries,
      BiConsumer<Window, PageSink> windowQuery) {
    GrowingCap cap = new GrowingCap(frontier, centre, windowQuery);
    double area = Math.min(360, bounds[2] - bounds[0]) * Math.min(180, bounds[3] - bounds[1]);
    double guess = Math.sqrt(area * frontier.wanted() / (Math.PI * (double) Math.max(1, entries)));
    cap.radius = Math.max(LEAST_RADIUS, guess * SHARE_OF_UNIFORM_GUESS);
    cap.searchOutOfRange();
    cap.search();
  }

  /** Coordinates out of range may stand for any place, and no cap's window reaches them. */
  private void searchOutOfRange() {
    search(-FAR, -FAR, Math.nextDown(-180.0), FAR);
    search(Math.nextUp(180.0), -FAR, FAR, FAR);
    search(-180, -FAR, 180, Math.nextDown(-90.0));
    search(-180, Math.nextUp(90.0), 180, FAR);
  }

  @Override
  public void expand(Frontier owner) {
    // A cap that reaches the limit is the last that this batch needs.
    double toLimit = Sphere.angleOf(frontier.limit()) * (1 + MARGIN);
    radius = Math.max(radius * LEAST_GROWTH, Math.min(radius * GREATEST_GROWTH, toLimit));
    search();
  }

  private void search() {
    double reach = radius * (1 + MARGIN) + MARGIN;
    double south = Math.max(-90, centre.south - reach);
    double north = Math.min(90, centre.north + reach);
    double cosine = Sphere.cosine(Math.max(-centre.south, centre.north));
    double sine = Math.sin(Math.toRadians(reach)) / cosine * (1 + MARGIN);
    double west = -180;
    double east = 180;
    if (south > -90 && north < 90 && sine < 1) {
      double turn = Math.toDegrees(Math.asin(sine)) + MARGIN + centre.halfWidth;
      west = centre.middle - turn;
      east = centre.middle + turn;
      if (west <= -180) {
        search(west + 360, south, 180, north);
      } else if (east >= 180) {
        search(-180, south, east - 360, north);
      }
    }
    search(Math.max(-180, west), south, Math.min(180, east), north);
    Window scope = frontier.scope();
    boolean whole =
        west <= Math.max(-180, scope.low(0))
            && east >= Math.min(180, scope.high(0))
            && south <= Math.max(-90, scope.low(1))
            && north >= Math.min(90, scope.high(1));
    if (!whole) {
      frontier.add(this, Sphere.chordOf(radius));
    }
  }

  private void search(double west, double south, double east, double north) {
    Window scope = frontier.scope();
    part.set(0, Math.max(west, scope.low(0)), Math.min(east, scope.high(0)));
    part.set(1, Math.max(south, scope.low(1)), Math.min(north, scope.high(1)));
    if (part.low(0) <= part.high(0) && part.low(1) <= part.high(1)) {
      windowQuery.accept(part, this);
    }
  }

  /** A page's bound takes sines, so pages that miss the window wait for a larger cap. */
  @Override
  public void offer(PageList pages, int from, int to) {
    for (int i = from; i < to; i = pages.tieEnd(i)) {
      if (pages.relate(i, part) != Relation.OUTSIDE) {
        frontier.offerUnseen(pages, i, i + 1);
      }
    }
  }

  @Override
  public void consult(long modelPage) {
    frontier.consult(modelPage);
  }
}
