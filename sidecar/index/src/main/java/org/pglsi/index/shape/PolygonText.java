package org.pglsi.index.shape;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKTReader;
import org.locationtech.jts.operation.valid.IsValidOp;
import org.locationtech.jts.operation.valid.TopologyValidationError;

/**
 * Reads the WKT of a polygon or multipolygon, strictly. Left alone, JTS's reader would skip
 * comments and trailing text, and recurse into collections without limit.
 */
final class PolygonText {
  private static final Pattern HEAD =
      Pattern.compile("(?i)\\s*+(?:MULTI)?POLYGON\\s*+(?:ZM|Z|M)?\\s*+(EMPTY|\\()");
  private static final Pattern FOREIGN = Pattern.compile("[^-+.,()0-9A-Za-z\\s]");
  private static final int QUOTED_CHARACTERS = 40;
  private static final int REASON_CHARACTERS = 200;

  /** Between these, the products in an orientation test neither overflow nor vanish. */
  private static final double LEAST = 1e-100;

  private static final double GREATEST = 1e100;

  private static final String FORM =
      "Pass the WKT of one POLYGON or MULTIPOLYGON with closed rings and no SRID, such as"
          + " 'POLYGON((0 0, 4 0, 0 3, 0 0))'.";

  private PolygonText() {}

  static Geometry read(String wkt) {
    checkFrame(wkt);
    Geometry area;
    try {
      area = new WKTReader().read(wkt);
    } catch (ParseException | RuntimeException e) {
      throw unreadable(shorten(String.valueOf(e.getMessage()), 0, REASON_CHARACTERS));
    }
    for (Coordinate vertex : area.getCoordinates()) {
      if (!isInRange(vertex.x) || !isInRange(vertex.y)) {
        throw new BadPolygonException(
            "the polygon has a coordinate out of range at " + place(vertex),
            "Use finite coordinates: 0, or from 1e-100 to 1e100 in magnitude.");
      }
    }
    TopologyValidationError error = new IsValidOp(area).getValidationError();
    if (error != null) {
      Coordinate at = error.getCoordinate();
      throw new BadPolygonException(
          "the polygon is not valid: "
              + error.getMessage()
              + (at == null ? "" : " at " + place(at)),
          "Rings must not cross, holes must lie in their shell, and members must not overlap."
              + " PostGIS's ST_MakeValid repairs a polygon.");
    }
    return area;
  }

  /** Checks the type, the alphabet, and that nothing follows the geometry. */
  private static void checkFrame(String wkt) {
    Matcher head = HEAD.matcher(wkt);
    if (!head.lookingAt()) {
      throw unreadable(
          "expected POLYGON (...) or MULTIPOLYGON (...), but found \"%s\""
              .formatted(shorten(wkt, 0, QUOTED_CHARACTERS)));
    }
    Matcher foreign = FOREIGN.matcher(wkt);
    if (foreign.find()) {
      throw unreadable("character " + foreign.end() + " has no place in WKT");
    }
    int end = head.end();
    for (int depth = head.group(1).equals("(") ? 1 : 0; depth > 0; end++) {
      if (end == wkt.length()) {
        throw unreadable("it ends before its last closing parenthesis");
      }
      char next = wkt.charAt(end);
      depth += next == '(' ? 1 : next == ')' ? -1 : 0;
    }
    if (!wkt.substring(end).isBlank()) {
      throw unreadable("\"%s\" follows its end".formatted(shorten(wkt, end, QUOTED_CHARACTERS)));
    }
  }

  private static boolean isInRange(double value) {
    return value == 0 || (Math.abs(value) >= LEAST && Math.abs(value) <= GREATEST);
  }

  private static String place(Coordinate at) {
    return "(" + at.x + " " + at.y + ")";
  }

  /** The start of a text, in characters that every server encoding has. */
  private static String shorten(String text, int from, int characters) {
    int to = Math.min(text.length(), from + characters);
    String start = text.substring(from, to).strip().replaceAll("\\s", " ");
    return start.replaceAll("[^ -~]", "?") + (to < text.length() ? "..." : "");
  }

  private static BadPolygonException unreadable(String reason) {
    return new BadPolygonException("the polygon's WKT cannot be read: " + reason, FORM);
  }
}
