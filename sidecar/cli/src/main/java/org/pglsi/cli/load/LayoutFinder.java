package org.pglsi.cli.load;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.CharBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.error.CommandException;

/**
 * Finds the header and the delimiter together: the table starts at the first line in which some
 * delimiter sets the coordinate columns apart. Counting delimiters would be misled by titles and by
 * decimal commas.
 */
final class LayoutFinder {
  private static final int HEAD_CHARACTERS = 1 << 18;
  private static final int SEARCHED_LINES = 100;

  /** Those that are rarer in values come first. */
  private static final String DELIMITERS = "\t;|,";

  private static final Pattern LINE = Pattern.compile("([^\r\n]*)(?:\r\n?|\n|\\z)");
  private static final Pattern EMPTY_ROW = Pattern.compile("[\\h,;|\"]*");
  private static final Pattern SEP_LINE = Pattern.compile("(?i)\"?sep=([^\"])\"?[\\h,;]*");

  private record Line(int number, int offset, String text) {}

  /** The row that starts at a line, as one delimiter divides it. */
  private record Split(Line line, CSVFormat format, List<String> fields) {}

  private final Path path;
  private final FileOptions options;
  private final Encoding encoding;
  private final String head;
  private final List<Line> lines = new ArrayList<>();
  private String delimiters = DELIMITERS;

  private LayoutFinder(Path path, FileOptions options, Encoding encoding, String head) {
    this.path = path;
    this.options = options;
    this.encoding = encoding;
    this.head = head;
  }

  static Layout find(Path path, FileOptions options, Encoding encoding) throws IOException {
    CharBuffer head = CharBuffer.allocate(HEAD_CHARACTERS);
    try (DecodedText text = new DecodedText(FileBytes.open(path, at -> {}), encoding.charset())) {
      int count = 0;
      while (count >= 0 && head.hasRemaining()) {
        count = text.read(head);
      }
    }
    return new LayoutFinder(path, options, encoding, head.flip().toString()).find();
  }

  private Layout find() throws IOException {
    collectLines();
    for (Line line : lines) {
      Layout layout = options.byNumber() ? byNumber(line) : byName(line);
      if (layout != null) {
        return layout;
      }
      if (Boolean.FALSE.equals(options.header)) {
        break;
      }
    }
    throw notFound();
  }

  /** Gathers the lines where the table may start, and the delimiters that it may have. */
  private void collectLines() {
    Matcher line = LINE.matcher(head).region(head.startsWith("\uFEFF") ? 1 : 0, head.length());
    for (int number = 1; lines.size() < SEARCHED_LINES && line.find(); number++) {
      String text = line.group(1);
      Matcher sep = SEP_LINE.matcher(text);
      if (lines.isEmpty() && sep.matches()) {
        delimiters = sep.group(1);
      } else if (number > options.skip && !EMPTY_ROW.matcher(text).matches()) {
        lines.add(new Line(number, line.start(), text));
      }
    }
    if (options.delimiter != null) {
      delimiters = options.delimiter.toString();
    }
    if (lines.isEmpty()) {
      throw new CommandException(
          path + " is empty" + (options.skip > 0 ? " after line " + options.skip : ""),
          "The file needs a header line, such as name,lon,lat, or rows of points.");
    }
  }

  private @Nullable Layout byName(Line line) throws IOException {
    List<Split> splits = splits(line);
    splits.sort(Comparator.comparingInt(split -> -split.fields().size()));
    for (Split split : splits) {
      PointColumns points = headings(split).findPoints();
      if (points != null) {
        return layout(split, true, points);
      }
    }
    return null;
  }

  /** The line is a row if it has a coordinate where one belongs, and a header if it has words. */
  private @Nullable Layout byNumber(Line line) throws IOException {
    Layout unlocated = null;
    for (Split split : splits(line)) {
      PointColumns points = headings(split).findPoints();
      if (points == null) {
        continue;
      }
      if (points.holdsPoint(split.fields())) {
        if (options.header == null && countsFromZero(split.fields())) {
          throw error(
              line,
              Field.show(line.text()) + " could be a header or a row",
              "Say which, with --header or --no-header.");
        }
        return layout(split, Boolean.TRUE.equals(options.header), points);
      }
      // A title that a spreadsheet padded with delimiters fills only one field.
      boolean title =
          split.fields().stream().filter(field -> !Field.isBlank(field)).count() == 1
              && split.fields().size() > 1
              && !Boolean.FALSE.equals(options.header);
      if (unlocated == null && !title) {
        boolean words =
            points.places().stream()
                .map(split.fields()::get)
                .noneMatch(field -> points.isValue(field) || isNull(field));
        unlocated = layout(split, options.header == null ? words : options.header, points);
      }
    }
    return unlocated;
  }

  private boolean isNull(String field) {
    return Field.isBlank(field) || field.equals(options.nullText);
  }

  /** pandas writes such a header for columns without names. */
  private static boolean countsFromZero(List<String> fields) {
    int first = fields.get(0).isEmpty() ? 1 : 0;
    return IntStream.range(first, fields.size())
        .allMatch(place -> fields.get(place).equals(Integer.toString(place - first)));
  }

  private Layout layout(Split start, boolean headed, PointColumns points) throws IOException {
    Line line = start.line();
    List<Line> above = lines.subList(0, lines.indexOf(line));
    for (Line title : above) {
      List<String> fields = split(title, start.format()).fields();
      if (fields.size() == start.fields().size() && points.holdsPoint(fields)) {
        throw error(
            title,
            "%s looks like a row, but the header is on line %d"
                .formatted(Field.show(title.text()), line.number()),
            "Move the header to the top, or give --skip %d to ignore all above it."
                .formatted(line.number() - 1));
      }
    }
    List<String> notes = new ArrayList<>();
    if (!above.isEmpty()) {
      notes.add(
          "The table starts on line %d. Skipped above it: %s%s."
              .formatted(
                  line.number(),
                  Field.show(above.get(0).text()),
                  above.size() > 1 ? " and " + (above.size() - 1) + " more" : ""));
    }
    if (options.byNumber() && options.header == null) {
      notes.add(
          (headed
                  ? "Took line %d as the header; --no-header makes it a row."
                  : "Took line %d as a row; --header makes it the header.")
              .formatted(line.number()));
    }
    return new Layout(line.offset(), line.number(), start.format(), headed, points, notes);
  }

  /** Blames the first of the widest lines, which is most likely the header. */
  private CommandException notFound() throws IOException {
    Line first = lines.get(0);
    Split widest = new Split(first, format(','), List.of(first.text()));
    for (Line line : Boolean.FALSE.equals(options.header) ? List.of(first) : lines) {
      for (Split split : splits(line)) {
        // Decimal commas make rows look wider than their header.
        boolean rival = line.equals(widest.line()) || widest.fields().size() < 2;
        if (split.fields().size() > widest.fields().size()
            && (rival || split.format().equals(widest.format()))) {
          widest = split;
        }
      }
    }
    for (String field : widest.fields()) {
      DelimitedFile.checkText(path, widest.line().number(), field, encoding);
    }
    return headings(widest).noPoints();
  }

  private Headings headings(Split split) {
    return new Headings(path, split.line().number(), split.fields(), options);
  }

  private List<Split> splits(Line line) throws IOException {
    List<Split> splits = new ArrayList<>();
    for (int d = 0; d < delimiters.length(); d++) {
      Split split = split(line, format(delimiters.charAt(d)));
      // A lone column has no delimiter to show. The comma, which comes last, stands in.
      if (split.fields().size() > 1 || d == delimiters.length() - 1) {
        splits.add(split);
      }
    }
    return splits;
  }

  /** It has no fields if its quotes are wrong for this delimiter. */
  private Split split(Line line, CSVFormat format) throws IOException {
    try (CSVParser parser = format.parse(new StringReader(head.substring(line.offset())))) {
      Iterator<CSVRecord> records = parser.iterator();
      return new Split(line, format, records.hasNext() ? records.next().toList() : List.of());
    } catch (UncheckedIOException misquoted) {
      return new Split(line, format, List.of());
    }
  }

  /** The parser must keep empty lines, or it could not tell where the next row starts. */
  private CSVFormat format(char delimiter) {
    return CSVFormat.RFC4180
        .builder()
        .setDelimiter(delimiter)
        .setQuote(options.noQuotes ? null : Character.valueOf('"'))
        .setIgnoreSurroundingSpaces(true)
        .get();
  }

  private CommandException error(Line line, String message, String hint) {
    return Field.error(path, line.number(), message, hint);
  }
}
