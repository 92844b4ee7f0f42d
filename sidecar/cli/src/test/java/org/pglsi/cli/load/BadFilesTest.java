package org.pglsi.cli.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.cli.error.CommandException;

/** What is broken or ambiguous is refused with its line, its value and a remedy. */
class BadFilesTest {
  @TempDir Path directory;

  /** A slash stands for a line end. */
  @ParameterizedTest(name = "{index}: {0} {1}")
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          '' => '' => is empty => header
          Title/a;b;lat/1,5;2,5;3,5 => '' => line 2: no column for x: of ["a", "b", "lat"] => -x and -y
          1,2/3,4 => '' => line 1: no column for x => by number
          x,y/1,2 => -y north => none is named "north" => -x and -y
          1,2/3,4 => -x 1 -y 3 => none is number 3 => --delimiter
          x,y/1,2 => -x y => x and y are the same column => different
          lon,x,lat => '' => line 1: any of ["lon", "x"] could be x => -x 1
          a_lon,a_lat,b_lon,b_lat => '' => any of ["a_lon", "b_lon"] could be x => -x 1
          0,1/5,6 => -x 1 -y 2 => line 1: "0,1" could be a header or a row => --no-header
          1,2/x,y/3,4 => '' => line 1: "1,2" looks like a row => --skip 1
          T//x,y,n/1,2,"a/b"//1,north,c => '' => line 7: "north" in column "y" => --null
          1,2/3,east => -x 1 -y 2 => line 2: "east" in column 2 => plain number
          x,y/1e999,1 => '' => line 2: "1e999" => range
          x,y/1e-999,1 => '' => line 2: "1e-999" => range
          x;y/1.234,5;1 => '' => line 2: "1.234,5" in column "x" => thousands
          x;y/2,352;48,857 => '' => line 2: the comma in "2,352" could mark => --decimal comma
          x;y;h/452.123;7;1,5 => '' => line 2: the point in "452.123" could mark => --decimal point
          x;y/1,5;2/1.5;2 => '' => line 3: "1.5" has another decimal mark than "1,5" on line 2 => same
          x;y/1,5;2 => --decimal point => line 2: "1,5" does not have the mark => --decimal
          x,y/1,5,2,5 => '' => line 2: the header has 2 fields and this row has 4: "1,5,2,5" => quotes
          n,x,y,z/a,1,2,/b,5,1,2, => '' => line 3: the rows above have 4 fields and this row has 5 => quotes
          x,y,n/1,2,"open/3,4,b => '' => line 2: a quoted field is not closed => --no-quotes
          id,x,y/1,1,2/2,3,4/Total,4,6 => '' => line 4: the last row starts with "Total" => Delete
          wkt/"LINESTRING(1 2,3 4)" => '' => line 2: "LINESTRING(1 2,3 4)" in column "wkt" => POINT(
          wkt/POINT(1 north) => '' => line 2: "POINT(1 north)" => POINT(
          wkt/SRID=1;POINT(1 2)/SRID=2;POINT(1 2) => '' => line 3: "SRID=2;POINT(1 2)" => Transform
          """)
  void refusesText(String text, String options, String message, String hint) {
    for (String lineEnd : new String[] {"\n", "\r\n", "\r"}) {
      refusesBytes(text.replace("/", lineEnd).getBytes(UTF_8), options, message, hint);
    }
  }

  static Stream<Arguments> bytes() throws IOException {
    String rows = "x,y,name\n" + "1,2,a\n".repeat(20_000);
    byte[] packed = Parsed.gzip(rows.getBytes(UTF_8));
    String field = "a".repeat(DelimitedFile.MAX_FIELD_CHARACTERS);
    String utf8 = new String("1,2,é\n".getBytes(UTF_8), ISO_8859_1);
    return Stream.of(
        bad(
            rows + "1,2,Омск\n",
            "windows-1251",
            "line 20002: \"\\xCE\\xEC\\xF1\\xEA\" is not UTF-8",
            "\"Омск\" in windows-1251"),
        bad("x,y,n\n1,2,Białystok\n", "windows-1250", "line 2", "\"Białystok\" in windows-1250"),
        bad("x,y,n\n1,2,東京\n", "GBK", "line 2", "--encoding"),
        bad("x,y,n\n" + utf8 + "1,2,café\n", "latin1", "line 3: \"caf\\xE9\" is not UTF-8", "Mend"),
        arguments("x,y,n\n1,2,é\n".getBytes(ISO_8859_1), "--encoding UTF-8", "line 2", "Mend"),
        bad("x,y,n\n1,2,a\0\n", "UTF-8", "line 2: \"a\\x00\" holds a NUL", "Remove"),
        bad("x,y\n1,\033[2J\n", "UTF-8", "line 2: \"\\x1B[2J\"", "number"),
        bad("PK\3\4rest", "UTF-8", "is a ZIP archive or a spreadsheet", "save it as CSV"),
        arguments(Arrays.copyOf(packed, packed.length - 9), "", "incomplete gzip file", "again"),
        bad(
            "x,y,n\n1,2,b" + field,
            "UTF-8",
            "aaa...\" has more than 1,000,000 characters",
            "Shorten"),
        bad(
            "x,y,n\n1,2,\"" + field.repeat(5),
            "UTF-8",
            "line 2: the row has more than 4,000,000",
            "never closed"),
        bad(
            "x,y\n1,2" + ("," + field).repeat(4),
            "UTF-8",
            "line 2: the row has more than 4,000,000",
            "Shorten"),
        bad(
            "x,y" + ",n".repeat(1597),
            "UTF-8",
            "line 1: the row has more than 1,598 columns",
            "Remove"));
  }

  @ParameterizedTest(name = "{2}")
  @MethodSource("bytes")
  void refusesBytes(byte[] content, String options, String message, String hint) {
    assertThatThrownBy(() -> Parsed.of(directory, content, options))
        .hasMessageContaining(message)
        .isInstanceOfSatisfying(CommandException.class, e -> assertThat(e.hint()).contains(hint));
  }

  @Test
  void refusesAFileThatChangesBetweenItsReadings() throws Exception {
    TablePlan plan = Parsed.of(directory, "x,y\n1,2\n".getBytes(UTF_8), "").plan();
    Files.writeString(plan.source().path(), "3,4\n", StandardOpenOption.APPEND);
    assertThatThrownBy(() -> plan.readRows(position -> {}, values -> {}))
        .hasMessageContaining("changed while it was being loaded");
  }

  @ParameterizedTest
  @CsvSource({
    "--wkt a -x b, either --wkt",
    "-x 0 -y 1, numbered from 1",
    "--no-header -x 1, by number",
    "--skip -1, negative"
  })
  void refusesOptionsThatConflict(String options, String message) {
    assertThat(Parsed.options(options).conflict()).contains(message);
  }

  private static Arguments bad(String text, String charset, String message, String hint) {
    return arguments(text.getBytes(Charset.forName(charset)), "", message, hint);
  }
}
