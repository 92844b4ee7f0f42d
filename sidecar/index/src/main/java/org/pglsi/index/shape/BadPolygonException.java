package org.pglsi.index.shape;

/** Text that is not the WKT of a valid polygon. The message is a lower-case phrase. */
public final class BadPolygonException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final String hint;

  BadPolygonException(String message, String hint) {
    super(message);
    this.hint = hint;
  }

  /** For an area that breaks a rule of the OGC at a place. */
  static BadPolygonException invalid(String reason, double x, double y) {
    return new BadPolygonException(
        "the polygon is not valid: " + reason + " at " + place(x, y),
        "Rings must not cross, holes must lie in their shell, and members must not overlap."
            + " PostGIS's ST_MakeValid repairs a polygon.");
  }

  static String place(double x, double y) {
    return "(" + x + " " + y + ")";
  }

  /** The remedy, in sentences. */
  public String hint() {
    return hint;
  }
}
