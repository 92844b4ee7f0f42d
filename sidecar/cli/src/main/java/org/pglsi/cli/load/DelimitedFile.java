package org.pglsi.cli.load;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.LongConsumer;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.error.CommandException;

/** One reading of a file's header and rows. It holds one row at a time, of bounded size. */
final class DelimitedFile implements Closeable {
  static final int MAX_FIELD_CHARACTERS = 1_000_000;
  static final int MAX_ROW_CHARACTERS = 4_000_000;

  /** PostgreSQL's 1,600, less the location and a key. */
  static final int MAX_COLUMNS = 1598;

  /** All that it takes to read a file the same way again. */
  record Source(Path path, Encoding encoding, Layout layout, @Nullable String nullText) {}

  private final Source source;
  private final DecodedText text;
  private final CSVParser parser;
  private final Iterator<CSVRecord> records;
  private List<String> header = List.of();
  private String @Nullable [] readAhead;
  private long line;

  /** The fields in each row, as the first row has them. */
  private int width;

  private DelimitedFile(Source source, DecodedText text) throws IOException {
    this.source = source;
    this.text = text;
    parser = source.layout().format().parse(text);
    records = parser.iterator();
  }

  static DelimitedFile open(Source source, LongConsumer progress) throws IOException {
    DecodedText text =
        new DecodedText(FileBytes.open(source.path(), progress), source.encoding().charset());
    try {
      if (text.skip(source.layout().offset()) < source.layout().offset()) {
        throw changed(source.path());
      }
      DelimitedFile file = new DelimitedFile(source, text);
      file.readHeader();
      return file;
    } catch (IOException | RuntimeException e) {
      text.close();
      throw e;
    }
  }

  /** Empty headings if the file has no header. */
  List<String> header() {
    return header;
  }

  /** The next row that is not empty, with as many fields as the header, or null at the end. */
  String @Nullable [] next() throws IOException {
    String[] fields = readAhead == null ? nextRecord() : readAhead;
    readAhead = null;
    if (fields == null) {
      return null;
    }
    if (fields.length != header.size() || width != header.size()) {
      fields = fit(fields);
    }
    if (source.nullText() != null) {
      for (int c = 0; c < fields.length; c++) {
        fields[c] = fields[c].equals(source.nullText()) ? "" : fields[c];
      }
    }
    return fields;
  }

  /** Where the row read last starts. */
  long line() {
    return line;
  }

  /** Whether the row read last has a quoted line break. */
  boolean spansLines() {
    return source.layout().line() + parser.getCurrentLineNumber() > line + 1;
  }

  /** A value and its column, for a message. */
  String describe(String[] row, int column) {
    String heading = header.get(column);
    return Field.show(row[column])
        + " in column "
        + (heading.isEmpty() ? Integer.toString(column + 1) : Field.show(heading));
  }

  /** An error about the row read last. */
  CommandException error(String message, String hint) {
    return Field.error(source.path(), line, message, hint);
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }

  static CommandException changed(Path path) {
    return new CommandException(
        path + " changed while it was being loaded", "Load it again when it is complete.");
  }

  /** Throws unless the field was decoded rightly and PostgreSQL can store it. */
  static void checkText(Path path, long line, String field, Encoding encoding)
      throws UndecodableText {
    int i = 0;
    while (i < field.length() && field.charAt(i) != 0 && field.charAt(i) < 0x80) {
      i++;
    }
    if (i == field.length()) {
      return;
    }
    if (field.indexOf(0) >= 0) {
      throw Field.error(
          path,
          line,
          Field.show(field) + " holds a NUL, which PostgreSQL cannot store",
          "Remove it. If the file is not text, save it as CSV.");
    }
    if (!encoding.accepts(field)) {
      throw new UndecodableText(line, field);
    }
  }

  private void readHeader() throws IOException {
    String[] first = nextRecord();
    if (first == null) {
      throw changed(source.path());
    }
    if (first.length > MAX_COLUMNS) {
      throw error(
          tooMany("the row has", MAX_COLUMNS, "columns"), "Remove the columns that you can spare.");
    }
    boolean headed = source.layout().headed();
    header = headed ? List.of(first) : Collections.nCopies(first.length, "");
    readAhead = headed ? null : first;
  }

  /**
   * Some programs end the header with a delimiter and not the rows, or the reverse. Then every row
   * must be so: a single longer row more likely has an unquoted delimiter, which shifts its values.
   */
  private String[] fit(String[] fields) {
    int columns = header.size();
    boolean fits =
        fields.length == columns
            || (fields.length == columns + 1 && fields[columns].isEmpty())
            || (fields.length == columns - 1
                && source.layout().headed()
                && header.get(columns - 1).isEmpty());
    if (!fits || (width != 0 && width != fields.length)) {
      throw error(
          "%s %d fields and this row has %d: %s"
              .formatted(
                  width == 0 ? "the header has" : "the rows above have",
                  width == 0 ? columns : width,
                  fields.length,
                  Field.show(String.join(source.layout().format().getDelimiterString(), fields))),
          "Give each row a field for every column, and put double quotes around a field that"
              + " holds the delimiter. If the line is no row of data, delete it.");
    }
    width = fields.length;
    String[] fitted = Arrays.copyOf(fields, columns);
    Arrays.fill(fitted, Math.min(width, columns), columns, "");
    return fitted;
  }

  private String @Nullable [] nextRecord() throws IOException {
    String[] fields;
    try {
      do {
        line = source.layout().line() + parser.getCurrentLineNumber();
        text.allow(MAX_ROW_CHARACTERS + DecodedText.BUFFER);
        if (!records.hasNext()) {
          return null;
        }
        fields = records.next().values();
      } while (isEmpty(fields));
    } catch (UncheckedIOException wrapped) {
      if (wrapped.getCause() instanceof CSVException) {
        throw error(
            "a quoted field is not closed, or text follows its closing quote",
            "Put double quotes around the whole field, and double each one inside it. If the file"
                + " quotes nothing, give --no-quotes.");
      }
      if (wrapped.getCause() instanceof DecodedText.Overrun) {
        throw tooLong("the row has", MAX_ROW_CHARACTERS);
      }
      throw wrapped;
    }
    int length = fields.length - 1;
    for (String field : fields) {
      if (field.length() > MAX_FIELD_CHARACTERS) {
        throw tooLong(Field.show(field) + " has", MAX_FIELD_CHARACTERS);
      }
      checkText(source.path(), line, field, source.encoding());
      length += field.length();
    }
    if (length > MAX_ROW_CHARACTERS) {
      throw tooLong("the row has", MAX_ROW_CHARACTERS);
    }
    return fields;
  }

  private static boolean isEmpty(String[] fields) {
    for (String field : fields) {
      if (!Field.isBlank(field)) {
        return false;
      }
    }
    return true;
  }

  private CommandException tooLong(String subject, int limit) {
    return error(
        tooMany(subject, limit, "characters"),
        "Shorten it, or look there for a double quote that is never closed.");
  }

  private static String tooMany(String subject, int limit, String things) {
    return String.format(Locale.ROOT, "%s more than %,d %s", subject, limit, things);
  }
}
