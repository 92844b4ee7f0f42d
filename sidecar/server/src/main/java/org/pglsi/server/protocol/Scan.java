package org.pglsi.server.protocol;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.UUID;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Window;

/** What a request asks of an index. A connection has one, which each request overwrites. */
public final class Scan {
  /** The operator of a qual that bounds one axis. */
  public static final int RANGE = 1;

  private static final int POLYGON = 2;
  private static final int ANY_BOX = 3;
  private static final int ORIGIN_BOX = 4;

  private static final int NEAREST = 1;
  private static final int APPROXIMATE = 2;
  private static final int COUNT = 4;
  private static final int ON_SPHERE = 8;
  private static final int KEEPS_ODD = 16;
  private static final int MAX_QUALS = 32;
  private static final int MAX_BOXES = 1024;
  private static final double[] NO_BOXES = {};
  private static final int RANGE_BYTES = Integer.BYTES + 2 * Double.BYTES;

  private final double[] origin = new double[EntryLayout.MAX_DIMENSIONS];
  private final Window ranges = new Window(EntryLayout.MAX_DIMENSIONS);
  private long buildHigh;
  private long buildLow;
  private int flags;
  private int limit;
  private int originAxes;
  private int highestAxis;
  private int quals;
  private int enforced;
  private boolean polygon;
  private double[] boxes = NO_BOXES;
  private double[] originBox = NO_BOXES;

  /** Reads a scan, which is always the last field of its request. */
  Scan read(Request in) {
    buildHigh = in.readUuidHalf();
    buildLow = in.readUuidHalf();
    flags =
        in.readAtMost(NEAREST | APPROXIMATE | COUNT | ON_SPHERE | KEEPS_ODD, "the set of flags");
    limit = in.readClamped();
    originAxes = in.readAtMost(isNearest() ? origin.length : 0, "the origin's length");
    for (int axis = 0; axis < originAxes; axis++) {
      origin[axis] = in.readDouble();
    }
    ranges.setUnbounded();
    highestAxis = 0;
    enforced = 0;
    polygon = false;
    boxes = NO_BOXES;
    originBox = NO_BOXES;
    quals = in.readAtMost(MAX_QUALS, "the number of quals");
    for (int qual = 0; qual < quals; qual++) {
      int operator = in.readInt();
      int bytes = in.readInt();
      if (readQual(in, operator, bytes) && (operator == ORIGIN_BOX || !keepsOdd())) {
        enforced |= 1 << qual;
      }
    }
    in.end();
    return this;
  }

  /** Returns whether the operator is known. */
  private boolean readQual(Request in, int operator, int bytes) {
    switch (operator) {
      case RANGE -> readRange(in, bytes);
      case POLYGON -> readPolygon(bytes);
      case ANY_BOX -> readBoxes(in, bytes);
      case ORIGIN_BOX -> readOriginBox(in, bytes);
      default -> {
        in.skip(bytes);
        return false;
      }
    }
    return true;
  }

  private void readPolygon(int bytes) {
    if (polygon) {
      throw SqlError.malformed("it has two polygons");
    }
    if (bytes != 0) {
      throw SqlError.malformed("a polygon has " + Integer.toUnsignedString(bytes) + " bytes");
    }
    polygon = true;
  }

  private void readBoxes(Request in, int bytes) {
    if (boxes.length > 0) {
      throw SqlError.malformed("it has two lists of boxes");
    }
    if (bytes == 0 || bytes % Double.BYTES != 0) {
      throw SqlError.malformed("a list of boxes has " + Integer.toUnsignedString(bytes) + " bytes");
    }
    DoubleBuffer values = in.readBytes(bytes).asDoubleBuffer();
    boxes = new double[values.remaining()];
    values.get(boxes);
  }

  private void readOriginBox(Request in, int bytes) {
    if (originBox.length > 0 || originAxes != 2 || bytes != 4 * Double.BYTES) {
      throw SqlError.malformed("an order in 2 dimensions may have one origin box, of 4 bounds");
    }
    double[] box = {in.readDouble(), in.readDouble(), in.readDouble(), in.readDouble()};
    if (!Arrays.stream(box).allMatch(Double::isFinite) || box[0] > box[2] || box[1] > box[3]) {
      throw SqlError.malformed("its origin box is crossed or not finite");
    }
    originBox = box;
  }

  private void readRange(Request in, int bytes) {
    if (bytes != RANGE_BYTES) {
      throw SqlError.malformed("a range has " + Integer.toUnsignedString(bytes) + " bytes");
    }
    int axis = in.readAtMost(EntryLayout.MAX_DIMENSIONS - 1, "a range's axis");
    highestAxis = Math.max(highestAxis, axis);
    ranges.narrow(axis, in.readDouble(), in.readDouble());
  }

  /** Throws unless the order and the quals suit an index of so many dimensions. */
  public void checkDimensions(int dimensions) {
    if (highestAxis >= dimensions || (isNearest() && originAxes != dimensions)) {
      throw SqlError.malformed(
          "its origin or ranges do not suit an index of " + dimensions + " dimensions");
    }
    if (boxes.length % (2 * dimensions) != 0 || boxes.length > MAX_BOXES * 2 * dimensions) {
      throw SqlError.malformed(
          "%d bounds are not 1 to %d boxes of %d dimensions"
              .formatted(boxes.length, MAX_BOXES, dimensions));
    }
    if ((polygon || isOnSphere()) && dimensions != 2) {
      throw SqlError.malformed("a polygon or a sphere needs 2 dimensions, not " + dimensions);
    }
  }

  public UUID build() {
    return new UUID(buildHigh, buildLow);
  }

  /** Whether the scan is of this build. Unlike {@link #build}, it allocates nothing. */
  public boolean isOf(UUID build) {
    return build.getMostSignificantBits() == buildHigh
        && build.getLeastSignificantBits() == buildLow;
  }

  public boolean isNearest() {
    return (flags & NEAREST) != 0;
  }

  /** Whether there is an order, and it is by distance on a sphere. */
  public boolean isOnSphere() {
    return isNearest() && (flags & ON_SPHERE) != 0;
  }

  /** Whether entries with a NaN or infinite coordinate and no NULL pass all quals. */
  public boolean keepsOdd() {
    return (flags & KEEPS_ODD) != 0;
  }

  /** Whether the polygon in the connection's upload must cover the entries. */
  public boolean hasPolygon() {
    return polygon;
  }

  /** Lows and then highs of each box, one of which must hold an entry. Empty for no such qual. */
  public double[] boxes() {
    return boxes;
  }

  /** Lows and then highs of the box that distances are from. Empty if they are from the origin. */
  public double[] originBox() {
    return originBox;
  }

  /** Whether the answer must be exact. A count always is, and so are the entries sent with it. */
  public boolean isExact() {
    return (flags & APPROXIMATE) == 0 || isCount();
  }

  public boolean isCount() {
    return (flags & COUNT) != 0;
  }

  /** Whether it asks for every entry, as VACUUM does before it journals the dead ones. */
  public boolean listsAll() {
    return quals == 0 && !isNearest() && !isCount();
  }

  /** How many entries the client expects to read, or 0 for all. */
  public int limit() {
    return limit;
  }

  /** Bit {@code i} is set if qual {@code i} holds for every entry returned. */
  public int enforced() {
    return enforced;
  }

  public boolean isFullyEnforced() {
    return Integer.bitCount(enforced) == quals;
  }

  public void copyOrigin(double[] into) {
    System.arraycopy(origin, 0, into, 0, originAxes);
  }

  /** Sets {@code into} to the intersection of the ranges. */
  public void copyWindow(Window into) {
    for (int axis = 0; axis < into.dimensions(); axis++) {
      into.set(axis, ranges.low(axis), ranges.high(axis));
    }
  }
}
