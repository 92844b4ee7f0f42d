package org.pglsi.cli.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Files as people save them give the right values, and every guess is told. */
class FileFormsTest {
  private static final String HEADER = "name,lon,lat,height\n";
  private static final String ROWS = "Café Müller,2.3522,48.8566,35.5\nQuay,-0.1276,51.5,7\n";
  private static final String PLAIN = HEADER + ROWS;
  private static final String TABS = PLAIN.replace(',', '\t');
  private static final String GERMAN = PLAIN.replace(',', ';').replace('.', ',');
  private static final String MARK = "\uFEFF";

  @TempDir Path directory;

  static Stream<Arguments> forms() throws IOException {
    return Stream.of(
        form("plain", PLAIN, ""),
        form("a UTF-8 mark", MARK + PLAIN, ""),
        form("a mark before a quote", MARK + PLAIN.replace("name", "\"name\""), ""),
        encoded("UTF-16LE", MARK + TABS, "Read as UTF-16LE"),
        encoded("UTF-16BE", MARK + PLAIN, "Read as UTF-16BE"),
        encoded("UTF-16LE", PLAIN, "Read as UTF-16LE"),
        encoded("UTF-16BE", PLAIN, "Read as UTF-16BE"),
        encoded("UTF-32LE", MARK + PLAIN, "Read as UTF-32LE"),
        encoded(
            "windows-1252", PLAIN, "Guessed windows-1252, which gives \"Café Müller\" on line 2"),
        arguments("gzip", Parsed.gzip((MARK + PLAIN).getBytes(UTF_8)), ""),
        form("tabs", TABS, ""),
        form("semicolons", PLAIN.replace(',', ';'), ""),
        form("bars", PLAIN.replace(',', '|'), ""),
        form("decimal commas", GERMAN, "commas in numbers as decimal marks"),
        form("tabs and decimal commas", TABS.replace('.', ','), "decimal marks"),
        form(
            "quoted decimal commas",
            GERMAN.replaceAll("[^;\n]+", "\"$0\"").replace(';', ','),
            "decimal"),
        form("a sep line", MARK + "sep=^\r\n" + PLAIN.replace(',', '^'), ""),
        form("CRLF", PLAIN.replace("\n", "\r\n"), ""),
        form("CR", PLAIN.replace('\n', '\r'), ""),
        form("no last line end", PLAIN.strip(), ""),
        form("case and spaces in headings", " NAME ,Lon\u00A0,\" LAT \",Height\n" + ROWS, ""),
        form("spaces around values", PLAIN.replace(",", " , ").replace("Quay", " \"Quay\""), ""),
        form("empty rows", "\n,,,\n" + PLAIN.replace("\n", "\n\n,,,\n  \n"), ""),
        form(
            "a title",
            "Stops, 2024,,\n,,,\n" + PLAIN,
            "line 3. Skipped above it: \"Stops, 2024,,\""),
        form("a title with a quote", "\"12 inch map\n# By; us\r" + TABS, "and 1 more"),
        form("a delimiter after each line", PLAIN.replace("\n", ",\n"), ""),
        form("a delimiter after each row", HEADER + ROWS.replace("\n", ",\n"), ""),
        form("a delimiter after the header", HEADER.replace("\n", ",\n") + ROWS, ""),
        form("a typographic minus", PLAIN.replace('-', '\u2212'), ""));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("forms")
  void loadsAlike(String form, byte[] content, String note) throws Exception {
    Parsed parsed = Parsed.of(directory, content, "");
    assertThat(parsed.columns())
        .containsExactly(
            "name text", "lon double precision", "lat double precision", "height double precision");
    assertThat(parsed.rows())
        .containsExactly(
            "Café Müller|2.3522|48.8566|35.5|(2.3522,48.8566)",
            "Quay|-0.1276|51.5|7|(-0.1276,51.5)");
    assertThat(parsed.plan().notes()).hasSize(note.isEmpty() ? 0 : 1);
    assertThat(parsed.notes()).contains(note);
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1250, cp1250, Plzeň",
    "windows-1251, 1251, Москва",
    "windows-31j, cp932, 表参道",
    "UTF-16LE, UTF-16, 一丁目",
  })
  void readsTheEncodingGiven(String charset, String option, String name) throws Exception {
    byte[] content = ("name,x,y\n" + name + ",1,2\n").getBytes(Charset.forName(charset));
    assertThat(Parsed.of(directory, content, "--encoding " + option).rows())
        .containsExactly(name + "|1|2|(1,2)");
  }

  @Test
  void guessesACodePageForAHeadingThatAnOptionNames() throws Exception {
    byte[] content = "Länge;Breite\n1;2\n".getBytes(Encoding.WESTERN.charset());
    assertThat(Parsed.of(directory, content, "-x länge -y BREITE").plan().location())
        .isEqualTo("point(länge, breite)");
  }

  @ParameterizedTest
  @CsvSource({"UTF-8", "UTF-16LE"})
  void charactersSurviveTheEdgesOfBuffers(String charset) throws Exception {
    String name = "é表😀".repeat(11);
    byte[] content = ("name,x,y\n" + (name + ",1,2\n").repeat(9000)).getBytes(charset);
    List<Long> positions = new ArrayList<>();
    assertThat(Parsed.of(directory, content, "").rows())
        .hasSize(9000)
        .containsOnly(name + "|1|2|(1,2)");
    FileSurvey.plan(
        Files.write(directory.resolve("again"), content), new FileOptions(), positions::add);
    assertThat(positions).hasSizeGreaterThan(2).isSorted().endsWith((long) content.length);
  }

  /** A slash stands for a line end, and the rows expected are divided by spaces. */
  @ParameterizedTest(name = "{index}: {0} {1}")
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          Latitude,LNG/2,1 => '' => 2|1|(1,2) => ''
          stop_lat,long_name,stop_lon/2,a,1 => '' => 2|a|1|(1,2) => ''
          decimalLongitude,decimalLatitude/1,2 => '' => 1|2|(1,2) => ''
          Lon (°),Lat (°)/1,2 => '' => 1|2|(1,2) => ''
          lon,x,lat/1,5,2 => -x 1 => 1|5|2|(1,2) => ''
          x,y,n/,2,a/NaN,-Inf,b => '' => null|2|a|null NaN|-Inf|b|(NaN,-Inf) => ''
          x,y,n/NA,NA,NA/1,2,3 => --null NA => null|null|null|null 1|2|3|(1,2) => ''
          x:y/1:2 => --delimiter : => 1|2|(1,2) => ''
          x,y,n/1,2,"a"b => --no-quotes => 1|2|"a"b|(1,2) => ''
          x,y/x,y/1,2 => --skip 1 => 1|2|(1,2) => ''
          a,1,2/b,3,4 => -x 2 -y 3 => a|1|2|(1,2) b|3|4|(3,4) => Took line 1 as a row
          1,5;2,5/3,5;4,5 => -x 1 -y 2 => 1.5|2.5|(1.5,2.5) 3.5|4.5|(3.5,4.5) => as a row
          a,,/b,3,4 => -x 2 -y 3 --no-header => a|null|null|null b|3|4|(3,4) => ''
          a,,2/b,3,4 => -x 2 -y 3 => a|null|2|null b|3|4|(3,4) => Took line 1 as a row
          Stops,,/n,e,s/a,1,2 => -x 2 -y 3 => a|1|2|(1,2) => Took line 2 as the header
          0,1/5,6 => -x 1 -y 2 --header => 5|6|(5,6) => ''
          x;y/2,352;48,857 => --decimal comma => 2.352|48.857|(2.352,48.857) => ''
          x;y;h/2,352;48,857;1,5 => '' => 2.352|48.857|1.5|(2.352,48.857) => decimal marks
          x;y;h/2;48;1,5 => '' => 2|48|1.5|(2,48) => decimal marks
          x;y/2.352;48.857 => '' => 2.352|48.857|(2.352,48.857) => Took the point in "2.352" on line 2
          x;y;n/2,5;48;1.200 => '' => 2.5|48|1.200|(2.5,48) => n is text, because of "1.200" on line 2
          x,y,n/1,2,"1,200" => '' => 1|2|1,200|(1,2) => n is text, because of "1,200" on line 2
          x,y,n/1,2,7/3,4,? => '' => 1|2|7|(1,2) 3|4|?|(3,4) => n is text, because of "?" on line 3
          x,y,n/1,2,−7/3,4,8 => '' => 1|2|-7|(1,2) 3|4|8|(3,4) => ''
          x,y,d/1,2,04.03.2020 => '' => 1|2|04.03.2020|(1,2) => d is text, because of "04.03.2020"
          n,x,y/Esso,1,2/Total,3,4 => '' => Esso|1|2|(1,2) Total|3|4|(3,4) => If it holds totals
          """)
  void reads(String text, String options, String rows, String note) throws Exception {
    Parsed parsed = Parsed.of(directory, text.replace('/', '\n').getBytes(UTF_8), options);
    assertThat(parsed.rows()).containsExactly(rows.split(" "));
    assertThat(parsed.notes()).contains(note);
    assertThat(parsed.notes().isEmpty()).isEqualTo(note.isEmpty());
  }

  @Test
  void readsWktAndEwkt() throws Exception {
    Parsed parsed =
        parse(
            """
            name,WKT
            a,POINT (2.35 48.85)
            b,SRID=4326;point(-1e1 .5)
            c,POINT Z (1 2 3)
            d,POINT EMPTY
            e,
            """,
            "");
    assertThat(parsed.columns()).containsExactly("name text", "wkt text");
    assertThat(parsed.rows())
        .containsExactly(
            "a|POINT (2.35 48.85)|(2.35,48.85)",
            "b|SRID=4326;point(-1e1 .5)|(-1e1,.5)",
            "c|POINT Z (1 2 3)|(1,2)",
            "d|POINT EMPTY|null",
            "e|null|null");
    assertThat(parsed.plan().unlocated()).isEqualTo(2);
    assertThat(parse("x,y,at\n7,8,POINT(1 2)\n", "--wkt At").rows())
        .containsExactly("7|8|POINT(1 2)|(1,2)");
    assertThat(parse("SRID=1;POINT(1 2)\n", "--wkt 1").rows())
        .containsExactly("SRID=1;POINT(1 2)|(1,2)");
  }

  @Test
  void tellsOfRowsThatStrayQuotesSwallow() throws Exception {
    assertThat(parse("x,y,n\n1,2,\"a\n3,4,12\"", "").notes())
        .contains("\"a\\x0A3,4,12\" on line 2", "--no-quotes");
    assertThat(parse("x,y,n\n1,2,\"a,\nb\"\n", "").notes()).isEmpty();
  }

  @Test
  void namesTheColumnsOfAFileWithoutAHeader() throws Exception {
    assertThat(parse("7,1.5,2\n", "-x 2 -y 3").columns())
        .containsExactly(
            "column_1 integer", "column_2 double precision", "column_3 double precision");
  }

  @Test
  void quotesKeepSpacesAndTabsKeepEmptyFields() throws Exception {
    assertThat(parse("a\tb\tx\ty\tc\n\t\" b \"\t1\t2\t\n", "").rows())
        .containsExactly("null| b |1|2|null|(1,2)");
  }

  @ParameterizedTest
  @CsvSource({"8, true", "'', false", "seven, false"})
  void onlyIntegersInEveryRowCanBeTheKey(String second, boolean candidate) throws Exception {
    TablePlan plan = parse("ID,x,y\n7,1,2\n" + second + ",3,4\n", "").plan();
    assertThat(plan.keyCandidate()).isEqualTo(candidate);
    assertThat(plan.spareKey()).isEqualTo("row_id");
  }

  @Test
  void aFieldMayBeAsLongAsTheLimit() throws Exception {
    String longest = "a".repeat(DelimitedFile.MAX_FIELD_CHARACTERS);
    assertThat(parse("x,y,n\n" + ("1,2," + longest + "\n").repeat(5), "").rows())
        .hasSize(5)
        .containsOnly("1|2|" + longest + "|(1,2)");
  }

  private Parsed parse(String text, String options) throws Exception {
    return Parsed.of(directory, text.getBytes(UTF_8), options);
  }

  private static Arguments form(String name, String text, String note) {
    return arguments(name, text.getBytes(UTF_8), note);
  }

  private static Arguments encoded(String charset, String text, String note) {
    String name = charset + (text.startsWith(MARK) ? " with a mark" : "");
    return arguments(name, text.getBytes(Charset.forName(charset)), note);
  }
}
