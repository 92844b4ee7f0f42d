package org.pglsi.cli.load;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** What the user says of the file. Whatever is null is learned from the file itself. */
final class FileOptions {
  @Option(
      names = {"-x", "--lon"},
      paramLabel = "COLUMN",
      description =
          "The column of x, by name or by number from 1 (lon, lng, long, longitude, x or easting).")
  @Nullable String x;

  @Option(
      names = {"-y", "--lat"},
      paramLabel = "COLUMN",
      description = "The column of y (lat, latitude, y or northing).")
  @Nullable String y;

  @Option(
      names = "--wkt",
      paramLabel = "COLUMN",
      description = "A column of points such as POINT(2.35 48.85), in place of -x and -y.")
  @Nullable String wkt;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      converter = ToCharset.class,
      description = "The code page, such as windows-1250 or Shift_JIS. Unicode needs none.")
  @Nullable Charset encoding;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      converter = ToDelimiter.class,
      description = "What separates the fields: a character, or tab (comma, tab, ; or |).")
  @Nullable Character delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      converter = ToMark.class,
      description = "The decimal mark: point or comma.")
  @Nullable DecimalMark decimal;

  @Option(names = "--null", paramLabel = "TEXT", description = "What stands for NULL, such as NA.")
  @Nullable String nullText;

  @Option(names = "--skip", paramLabel = "LINES", description = "Ignore the first lines.")
  int skip;

  @Option(
      names = "--header",
      negatable = true,
      description = "With columns given by number: whether the file has a header.")
  @Nullable Boolean header;

  @Option(names = "--no-quotes", description = "Read double quotes as ordinary characters.")
  boolean noQuotes;

  /** Why the options cannot be used together, or null if they can. */
  @Nullable String conflict() {
    if (wkt != null && (x != null || y != null)) {
      return "Give either --wkt, or -x and -y.";
    }
    if (place(x) == -1 || place(y) == -1 || place(wkt) == -1) {
      return "Columns are numbered from 1.";
    }
    if (Boolean.FALSE.equals(header) && !byNumber()) {
      return "With --no-header, give the columns by number, such as -x 2 -y 3.";
    }
    return skip < 0 ? "--skip cannot be negative." : null;
  }

  /** Whether the points can be found without a header. */
  boolean byNumber() {
    return place(wkt) >= 0 || (place(x) >= 0 && place(y) >= 0);
  }

  /**
   * The place, from 0, of a column given by number. Negative for one given by name or not at all.
   */
  static int place(@Nullable String column) {
    return column != null && column.matches("[0-9]{1,9}")
        ? Integer.parseInt(column) - 1
        : Integer.MIN_VALUE;
  }

  static final class ToCharset implements ITypeConverter<Charset> {
    @Override
    public Charset convert(String name) {
      try {
        return Charset.forName(
            name.replaceFirst("(?i)^(?:cp|win)?(125.|874|9[345].)$", "windows-$1"));
      } catch (IllegalArgumentException unknown) {
        throw new TypeConversionException(
            name + " is no known encoding. Name one such as windows-1252, ISO-8859-2 or GBK.");
      }
    }
  }

  static final class ToDelimiter implements ITypeConverter<Character> {
    @Override
    public Character convert(String text) {
      if (text.equalsIgnoreCase("tab") || text.equals("\\t")) {
        return '\t';
      }
      if (text.length() != 1 || "\"\r\n".contains(text)) {
        throw new TypeConversionException(
            "give tab, or one character that is no quote or line end");
      }
      return text.charAt(0);
    }
  }

  static final class ToMark implements ITypeConverter<DecimalMark> {
    @Override
    public DecimalMark convert(String text) {
      return switch (text) {
        case "point", "." -> DecimalMark.POINT;
        case "comma", "," -> DecimalMark.COMMA;
        default -> throw new TypeConversionException("give point or comma");
      };
    }
  }
}
