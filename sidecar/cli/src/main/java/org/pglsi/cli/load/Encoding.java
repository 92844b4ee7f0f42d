package org.pglsi.cli.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.error.CommandException;

/** How a file's bytes stand for characters, and how sure that is. */
record Encoding(Charset charset, Basis basis) {
  enum Basis {
    /** By a byte-order mark, the zero bytes of UTF-16, or the user. */
    KNOWN,
    /** UTF-8, which text in any other encoding soon disproves. */
    ASSUMED,
    /** A code page. Nothing proves one, so values must look right and the user is told. */
    GUESSED
  }

  static final Encoding WESTERN = new Encoding(Charset.forName("windows-1252"), Basis.GUESSED);

  /** UTF-32LE comes before UTF-16LE, whose mark its own begins with. */
  private static final List<Charset> MARKED =
      List.of(UTF_8, Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_16LE, UTF_16BE);

  private static final Map<String, String> SIGNATURES =
      Map.of(
          "PK\3\4", "a ZIP archive or a spreadsheet",
          "\320\317\021\340", "an Excel 97 workbook",
          "PAR1\25", "a Parquet file",
          "SQLite format 3", "an SQLite database or a GeoPackage",
          "BZh91AY", "compressed by bzip2",
          "\3757zXZ", "compressed by xz",
          "(\265/\375", "compressed by zstd");

  /** What other encodings look like when read as windows-1252. */
  private static final Pattern NOT_WESTERN =
      Pattern.compile(
          String.join(
              "|",
              "\\P{ASCII}{3}", // a word of another script
              "[^\\p{ASCII}\\h][[\\p{S}\\p{No}]&&\\P{ASCII}]", // a character of two bytes
              "[£¥³¹¼¾]\\p{L}|\\p{L}[¹¿]", // a letter of windows-1250
              "[Â-Å][\\P{ASCII}&&[^À-ÿ]]")); // a letter in UTF-8

  /** Digits and delimiters have a zero high byte, whose place tells the byte order. */
  private static final Pattern ASCII_IN_UTF_16 = Pattern.compile("(?:[\\t-~]\\x00){4}");

  private static final int SAMPLE_BYTES = 4096;

  /** What the start of the file shows, else {@code given}, else UTF-8. */
  static Encoding of(Path path, @Nullable Charset given) throws IOException {
    byte[] sample = new byte[SAMPLE_BYTES];
    String start;
    try (FileBytes bytes = FileBytes.open(path, position -> {})) {
      start = new String(sample, 0, bytes.read(sample, 0, sample.length), ISO_8859_1);
    }
    SIGNATURES.forEach(
        (signature, format) -> {
          if (start.startsWith(signature)) {
            throw new CommandException(
                path + " is " + format, "Unpack it or save it as CSV. Only gzip is read directly.");
          }
        });
    for (Charset charset : MARKED) {
      if (start.startsWith(new String("\uFEFF".getBytes(charset), ISO_8859_1))) {
        return new Encoding(charset, Basis.KNOWN);
      }
    }
    Charset known = unmarkedUtf16(start);
    known = known == null ? given : known;
    return known == null ? new Encoding(UTF_8, Basis.ASSUMED) : new Encoding(known, Basis.KNOWN);
  }

  /** Whether a field is free of bad bytes, and believable if the encoding is a guess. */
  boolean accepts(String field) {
    for (int i = 0; i < field.length(); i = field.offsetByCodePoints(i, 1)) {
      if (DecodedText.isBadByte(field.codePointAt(i))) {
        return false;
      }
    }
    return basis != Basis.GUESSED || !NOT_WESTERN.matcher(field).find();
  }

  private static @Nullable Charset unmarkedUtf16(String bytes) {
    Matcher ascii = ASCII_IN_UTF_16.matcher(bytes);
    if (!ascii.find()) {
      return null;
    }
    return ascii.start() % 2 == 0 ? UTF_16LE : UTF_16BE;
  }
}
