package org.pglsi.index.shape;

import java.util.ArrayList;
import java.util.List;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;

/** A valid polygon or multipolygon in the plane, with its boundary. */
public final class PolygonShape implements Shape {
  /** The longest number in WKT. Reading one takes several copies of it, and cannot be cancelled. */
  public static final int MAX_NUMBER_CHARACTERS = 1_000_000;

  /** Past this, one search of the models for all members is cheaper than one for each. */
  private static final int MAX_PARTS = 256;

  private final Envelope envelope;
  private final Outline outline;
  private final PointLocator locator;
  private final long bytes;
  private final List<Window> parts = new ArrayList<>();

  private PolygonShape(Geometry area, Runnable checkCancelled) {
    Rings rings = new Rings(area, checkCancelled);
    int[] order = EdgeSweep.validateAndOrder(rings, checkCancelled);
    this.envelope = area.getEnvelopeInternal();
    this.outline = new Outline(rings);
    this.locator = new PointLocator(rings, order, checkCancelled);
    this.bytes = rings.bytes() + outline.bytes() + locator.bytes();
    if (area.getNumGeometries() > MAX_PARTS) {
      addPart(envelope);
    } else {
      for (int member = 0; member < area.getNumGeometries(); member++) {
        addPart(area.getGeometryN(member).getEnvelopeInternal());
      }
    }
  }

  /** Reads WKT, and throws {@link BadPolygonException} unless it is that of a valid area. */
  public static PolygonShape parse(String wkt) {
    return parse(wkt, () -> {});
  }

  /**
   * As {@link #parse(String)}. {@code checkCancelled} runs often, and may end it with a {@code
   * CancellationException}.
   */
  public static PolygonShape parse(String wkt, Runnable checkCancelled) {
    return new PolygonShape(PolygonText.read(wkt, checkCancelled), checkCancelled);
  }

  /** Roughly the heap that it takes. */
  public long bytes() {
    return bytes;
  }

  private void addPart(Envelope box) {
    if (!box.isNull()) {
      parts.add(
          Window.of(
              new double[] {box.getMinX(), box.getMinY()},
              new double[] {box.getMaxX(), box.getMaxY()}));
    }
  }

  @Override
  public List<Window> parts() {
    return parts;
  }

  @Override
  public Relation relate(double[] boxes, int box) {
    int at = 4 * box;
    // Cut to the envelope, so that no product overflows. A cut side lies on the envelope's border,
    // so such a box is never taken to be inside.
    Envelope near =
        envelope.intersection(new Envelope(boxes[at], boxes[at + 2], boxes[at + 1], boxes[at + 3]));
    if (near.isNull()) {
      return Relation.OUTSIDE;
    }
    if (outline.mayTouch(near)) {
      return Relation.CROSSING;
    }
    return covers(near.getMinX(), near.getMinY()) ? Relation.INSIDE : Relation.OUTSIDE;
  }

  @Override
  public boolean holds(Entries entries, int entry) {
    return covers(entries.axis(0)[entry], entries.axis(1)[entry]);
  }

  private boolean covers(double x, double y) {
    return envelope.covers(x, y) && locator.covers(x, y);
  }
}
