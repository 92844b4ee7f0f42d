package org.pglsi.server.protocol;

import java.util.UUID;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Window;

/** What a request asks of an index. A connection has one, which each request overwrites. */
public final class Scan {
  /** The operator of a qual that bounds one axis. */
  public static final int RANGE = 1;

  private static final int NEAREST = 1;
  private static final int APPROXIMATE = 2;
  private static final int COUNT = 4;
  private static final int MAX_QUALS = 32;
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

  /** Reads a scan, which is always the last field of its request. */
  Scan read(Request in) {
    buildHigh = in.readUuidHalf();
    buildLow = in.readUuidHalf();
    flags = in.readAtMost(NEAREST | APPROXIMATE | COUNT, "the set of flags");
    limit = in.readClamped();
    originAxes = in.readAtMost(isNearest() ? origin.length : 0, "the origin's length");
    for (int axis = 0; axis < originAxes; axis++) {
      origin[axis] = in.readDouble();
    }
    ranges.setUnbounded();
    highestAxis = 0;
    enforced = 0;
    quals = in.readAtMost(MAX_QUALS, "the number of quals");
    for (int qual = 0; qual < quals; qual++) {
      int operator = in.readInt();
      int bytes = in.readInt();
      if (operator == RANGE) {
        readRange(in, bytes);
        enforced |= 1 << qual;
      } else {
        in.skip(bytes);
      }
    }
    in.end();
    return this;
  }

  private void readRange(Request in, int bytes) {
    if (bytes != RANGE_BYTES) {
      throw SqlError.malformed("a range has " + Integer.toUnsignedString(bytes) + " bytes");
    }
    int axis = in.readAtMost(EntryLayout.MAX_DIMENSIONS - 1, "a range's axis");
    highestAxis = Math.max(highestAxis, axis);
    ranges.narrow(axis, in.readDouble(), in.readDouble());
  }

  /** Insists that the origin and the ranges suit an index of so many dimensions. */
  public void checkDimensions(int dimensions) {
    if (highestAxis >= dimensions || (isNearest() && originAxes != dimensions)) {
      throw SqlError.malformed(
          "its origin or ranges do not suit an index of " + dimensions + " dimensions");
    }
  }

  public UUID build() {
    return new UUID(buildHigh, buildLow);
  }

  /** As comparing with {@link #build}, without making an object. */
  public boolean isOf(UUID build) {
    return build.getMostSignificantBits() == buildHigh
        && build.getLeastSignificantBits() == buildLow;
  }

  public boolean isNearest() {
    return (flags & NEAREST) != 0;
  }

  /** A count is always exact, and so are the entries that it stands for. */
  public boolean isExact() {
    return (flags & APPROXIMATE) == 0 || isCount();
  }

  public boolean isCount() {
    return (flags & COUNT) != 0;
  }

  /** How many entries the client expects to read, or 0 for all. */
  public int limit() {
    return limit;
  }

  /** Bit {@code i} is set if qual {@code i} is part of the window. */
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
