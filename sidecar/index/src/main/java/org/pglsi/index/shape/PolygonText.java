package org.pglsi.index.shape;

import static org.pglsi.index.shape.PolygonShape.MAX_NUMBER_CHARACTERS;

import java.io.Reader;
import java.util.concurrent.CancellationException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKTReader;

/**
 * Reads the WKT of a polygon or multipolygon, strictly. Left alone, JTS's reader would skip
 * comments and trailing text, and recurse into collections without limit.
 */
final class PolygonText {
  private static final Pattern HEAD =
      Pattern.compile("(?i)\\s*+(?:MULTI)?POLYGON\\s*+(?:ZM|Z|M)?\\s*+(EMPTY|\\()");

  private static final int CHARACTERS_PER_CHECK = 256;

  private static final int QUOTED_CHARACTERS = 40;
  private static final int REASON_CHARACTERS = 200;

  /** Between these, the products in an orientation test neither overflow nor vanish. */
  private static final double LEAST = 1e-100;

  private static final double GREATEST = 1e100;

  private static final String FORM =
      "Pass the WKT of one POLYGON or MULTIPOLYGON with closed rings and no SRID, such as"
          + " 'POLYGON((0 0, 4 0, 0 3, 0 0))'.";

  /** Hands the text to JTS, which has no other place where it could be cancelled. */
  private static final class Characters extends Reader {
    private final String text;
    private final Runnable checkCancelled;
    private int at;

    Characters(String text, Runnable checkCancelled) {
      this.text = text;
      this.checkCancelled = checkCancelled;
    }

    @Override
    public int read() {
      if (at % CHARACTERS_PER_CHECK == 0) {
        checkCancelled.run();
      }
      return at < text.length() ? text.charAt(at++) : -1;
    }

    @Override
    public int read(char[] into, int offset, int length) {
      checkCancelled.run();
      int count = Math.min(length, text.length() - at);
      text.getChars(at, at + count, into, offset);
      at += count;
      return count == 0 && length > 0 ? -1 : count;
    }

    @Override
    public void close() {}
  }

  private PolygonText() {}

  static Geometry read(String wkt, Runnable checkCancelled) {
    checkFrame(wkt, checkCancelled);
    Geometry area;
    Characters characters = new Characters(wkt, checkCancelled);
    try {
      area = new WKTReader().read(characters);
    } catch (CancellationException e) {
      throw e;
    } catch (ParseException | RuntimeException e) {
      throw unreadable(shorten(String.valueOf(e.getMessage()), 0, REASON_CHARACTERS));
    }
    for (Coordinate vertex : area.getCoordinates()) {
      if (!isInRange(vertex.x) || !isInRange(vertex.y)) {
        throw new BadPolygonException(
            "the polygon has a coordinate out of range at "
                + BadPolygonException.place(vertex.x, vertex.y),
            "Use finite coordinates: 0, or from 1e-100 to 1e100 in magnitude.");
      }
    }
    return area;
  }

  /** Checks the type, the alphabet, and that nothing follows the geometry. */
  private static void checkFrame(String wkt, Runnable checkCancelled) {
    Matcher head = HEAD.matcher(wkt);
    if (!head.lookingAt()) {
      throw unreadable(
          "expected POLYGON (...) or MULTIPOLYGON (...), but found \"%s\""
              .formatted(shorten(wkt, 0, QUOTED_CHARACTERS)));
    }
    checkWords(wkt, checkCancelled);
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

  private static void checkWords(String wkt, Runnable checkCancelled) {
    for (int at = 0, length = 0; at < wkt.length(); at++) {
      if (at % CHARACTERS_PER_CHECK == 0) {
        checkCancelled.run();
      }
      char next = wkt.charAt(at);
      if (next == ' '
          || next == ','
          || next == '('
          || next == ')'
          || (next >= '\t' && next <= '\r')) {
        length = 0;
      } else if (next > 'z' || !(Character.isLetterOrDigit(next) || "-+.".indexOf(next) >= 0)) {
        throw unreadable("character " + (at + 1) + " has no place in WKT");
      } else if (++length > MAX_NUMBER_CHARACTERS) {
        throw new BadPolygonException(
            "the polygon's WKT has a number of more than %d characters, from character %d on"
                .formatted(MAX_NUMBER_CHARACTERS, at + 2 - length),
            "Round the coordinates: 17 significant digits give any double precision value.");
      }
    }
  }

  private static boolean isInRange(double value) {
    return value == 0 || (Math.abs(value) >= LEAST && Math.abs(value) <= GREATEST);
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
