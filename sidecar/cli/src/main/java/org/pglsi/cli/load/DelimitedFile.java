package org.pglsi.cli.load;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.error.CommandException;

/** The header and rows of a CSV or TSV file in UTF-8, gzipped or not, whatever its name says. */
final class DelimitedFile implements Closeable {
  private static final int BUFFER = 1 << 16;
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  private final Path path;
  private final CSVParser parser;
  private final Iterator<CSVRecord> records;
  private List<String> header = List.of();
  private long line;

  private DelimitedFile(Path path, CSVParser parser) {
    this.path = path;
    this.parser = parser;
    records = parser.iterator();
  }

  static DelimitedFile open(Path path) throws IOException {
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      throw new CommandException(
          path + " is not a regular file",
          "Save the data to a file: it is read twice, first to learn the columns' types.");
    }
    InputStream bytes = new BufferedInputStream(Files.newInputStream(path), BUFFER);
    try {
      BufferedReader text = decode(bytes);
      // The parser must keep empty lines, or it could not tell where the next row starts.
      CSVFormat format = CSVFormat.RFC4180.builder().setDelimiter(delimiter(text)).get();
      DelimitedFile file = new DelimitedFile(path, format.parse(text));
      file.readHeader();
      return file;
    } catch (EOFException | ZipException e) {
      bytes.close();
      throw damaged(path, e);
    } catch (IOException | RuntimeException e) {
      bytes.close();
      throw e;
    }
  }

  List<String> header() {
    return header;
  }

  /** The next row, with as many fields as the header, or null at the end. */
  String @Nullable [] next() throws IOException {
    String[] fields = nextRecord();
    if (fields != null && fields.length != header.size()) {
      throw error(
          "the header has %d fields and this row has %d".formatted(header.size(), fields.length),
          "Give each row a field for every column, and put double quotes around a field that"
              + " holds the delimiter.");
    }
    return fields;
  }

  /** An error about the row read last, which names the line where it starts. */
  CommandException error(String message, String hint) {
    return new CommandException(path + ", line " + line + ": " + message, hint);
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }

  private void readHeader() throws IOException {
    String[] names = nextRecord();
    if (names == null) {
      throw new CommandException(
          path + " is empty", "The file needs a header line, such as name,lon,lat.");
    }
    header = List.of(names);
  }

  private String @Nullable [] nextRecord() throws IOException {
    String[] fields;
    try {
      do {
        line = parser.getCurrentLineNumber() + 1;
        if (!records.hasNext()) {
          return null;
        }
        fields = records.next().values();
      } while (fields.length == 1 && fields[0].isBlank());
    } catch (UncheckedIOException wrapped) {
      IOException e = wrapped.getCause();
      if (e instanceof CSVException) {
        throw error(
            "a quoted field is not closed, or text follows its closing quote",
            "Put double quotes around the whole field, and double each one inside it.");
      }
      if (e instanceof EOFException || e instanceof ZipException) {
        throw damaged(path, e);
      }
      throw wrapped;
    }
    for (String field : fields) {
      if (field.indexOf('\0') >= 0) {
        throw error("this is not UTF-8 text, or it holds a NUL", "Save the file as CSV in UTF-8.");
      }
    }
    return fields;
  }

  /**
   * Bad bytes become NUL, which PostgreSQL cannot store either. The decoder reads ahead, so an
   * exception from it would name the wrong line.
   */
  private static BufferedReader decode(InputStream bytes) throws IOException {
    bytes.mark(2);
    boolean gzipped = (bytes.read() | bytes.read() << 8) == GZIPInputStream.GZIP_MAGIC;
    bytes.reset();
    BufferedReader text =
        new BufferedReader(
            new InputStreamReader(
                gzipped ? new GZIPInputStream(bytes, BUFFER) : bytes,
                StandardCharsets.UTF_8
                    .newDecoder()
                    .onMalformedInput(CodingErrorAction.REPLACE)
                    .replaceWith("\0")),
            BUFFER);
    text.mark(1);
    if (text.read() != BYTE_ORDER_MARK) {
      text.reset();
    }
    return text;
  }

  /** A tab if the header has one outside quotes, else a comma. */
  private static char delimiter(BufferedReader text) throws IOException {
    text.mark(BUFFER);
    boolean started = false;
    boolean quoted = false;
    int c = 0;
    for (int read = 0; read < BUFFER && c >= 0; read++) {
      c = text.read();
      boolean lineEnd = c == '\n' || c == '\r';
      if (!quoted && (c == '\t' || (lineEnd && started))) {
        break;
      }
      started |= !lineEnd;
      quoted ^= c == '"';
    }
    text.reset();
    return c == '\t' ? '\t' : ',';
  }

  private static CommandException damaged(Path path, IOException cause) {
    return new CommandException(
        path + " is a damaged or incomplete gzip file", "Fetch or compress it again.", cause);
  }
}
