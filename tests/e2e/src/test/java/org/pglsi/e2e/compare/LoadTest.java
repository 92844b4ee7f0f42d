package org.pglsi.e2e.compare;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Program;

class LoadTest extends DatabaseTest {
  private Path file;

  @BeforeEach
  void startAfresh(@TempDir Path directory) {
    file = directory.resolve("the points");
    db.execute("DROP TABLE IF EXISTS t");
  }

  @Test
  void loadsTheTownsReadyForIndexOnlyScans() {
    assertThat(
            db.lsi("load", Program.HOME.resolve("data/cities.csv.gz"), "--table", "t").succeeds())
        .contains("171,075 rows", "the primary key id");
    assertThat(db.value("SELECT * FROM t WHERE id = 3"))
        .isEqualTo("3|Sant Julià de Lòria|AD|1.49129|42.46372|(1.49129,42.46372)");
    assertThat(db.value("SELECT count(*) FROM t WHERE location[0] = lon AND location[1] = lat"))
        .isEqualTo("171075");
    assertThat(
            db.value(
                "SELECT relallvisible = relpages, reltuples FROM pg_class WHERE relname = 't'"))
        .isEqualTo("t|171075");
    assertThat(db.value("SELECT count(*) FROM pg_stats WHERE tablename = 't'")).isEqualTo("6");
  }

  @Test
  void typesLoseNothing() throws IOException {
    load("""
            x,y,small,big,real,exact,huge,zip,flag,day,noday,blank
            1,2,1,1,1,9007199254740993,1,01234,true,2024-02-29,2024-02-29,
            +.5,-4e1, -2 ,3000000000,2.5e3,0.5,12345678901234567890,99999,FALSE,,2023-02-29,
            """)
        .succeeds();
    assertThat(columns())
        .containsExactly(
            "id|bigint",
            "x|double precision",
            "y|double precision",
            "small|integer",
            "big|bigint",
            "real|double precision",
            "exact|numeric",
            "huge|numeric",
            "zip|text",
            "flag|boolean",
            "day|date",
            "noday|text",
            "blank|text",
            "location|point");
    assertThat(db.rows("TABLE t ORDER BY id"))
        .containsExactly(
            "1|1|2|1|1|1|9007199254740993|1|01234|t|2024-02-29|2024-02-29|null|(1,2)",
            "2|0.5|-40|-2|3000000000|2500|0.5|12345678901234567890|99999|f|null|2023-02-29|null|(0.5,-40)");
  }

  @Test
  void textStaysText() throws IOException {
    load("name,lon,lat\n\"a,\"\"b\"\"\n\\.\nc\",1,2\n\\N,,2\n'); --,NaN,-Infinity\n").succeeds();
    assertThat(db.rows("SELECT name, location FROM t ORDER BY id"))
        .containsExactly("a,\"b\"\n\\.\nc|(1,2)", "\\N|null", "'); --|(NaN,-Infinity)");
  }

  @Test
  void readsGzippedTabsWithFlags() throws IOException {
    byte[] text = "\uFEFFName\tE\tN\r\n\r\nA, B\t1\t2\r\nC\t3\t4".getBytes(UTF_8);
    load(gzip(text), "-x", "e", "-y", "N").succeeds();
    assertThat(db.rows("SELECT name, location FROM t ORDER BY id"))
        .containsExactly("A, B|(1,2)", "C|(3,4)");
  }

  @Test
  void awkwardNamesAreKeptApart() throws IOException {
    String wide = "é".repeat(40);
    String header = "X,Y,location,xmin,,a,A,\"q\"\"; ?{d}\"," + wide + "1," + wide + "2\n";
    assertThat(load(header).succeeds()).contains("0 rows", "\"location\" is named location_2");
    assertThat(columns().stream().map(column -> column.substring(0, column.indexOf('|'))))
        .containsExactly(
            "id",
            "x",
            "y",
            "location_2",
            "xmin_2",
            "column_5",
            "a",
            "a_2",
            "q\"; ?{d}",
            "é".repeat(31),
            "é".repeat(30) + "_2",
            "location");
    db.lsi("load", file, "--table", "t; DROP TABLE \"t").succeeds();
    assertThat(db.rows("SELECT relname FROM pg_class WHERE relkind = 'r' AND relname LIKE 't%'"))
        .contains("t", "t; DROP TABLE \"t");
  }

  @Test
  void addsAKeyWhenTheIdsCannotBeOne() throws IOException {
    for (String second : List.of("7", "", "seven")) {
      db.execute("DROP TABLE IF EXISTS t");
      assertThat(load("id,x,y\n7,1,2\n" + second + ",3,4\n").succeeds())
          .contains("added primary key row_id");
      assertThat(db.rows("SELECT row_id, id FROM t ORDER BY 1"))
          .containsExactly("1|7", "2|" + (second.isEmpty() ? "null" : second));
      assertThat(db.error("INSERT INTO t (row_id) VALUES (1)").getSQLState()).isEqualTo("23505");
    }
  }

  Stream<Arguments> badFiles() throws IOException {
    String rows = "x,y,name\n" + "1,2,a\n".repeat(20_000);
    byte[] packed = gzip(rows.getBytes(UTF_8));
    return Stream.of(
        bad("", "is empty"),
        bad("a;lon;lat\n", "line 1: no column for x"),
        bad("lon,x,lat\n", "line 1: any of [\"lon\", \"x\"] could be x"),
        bad("x,y,name\n1,2,\"a\nb\"\n\n1,north,c\n", "line 5: \"north\" in column \"y\""),
        bad("x,y\n1e999,1\n", "line 2: \"1e999\""),
        bad("x,y\n1e-999,1\n", "line 2: \"1e-999\""),
        bad("x,y\r\n1,2\r\n1,2,3\r\n", "line 3: the header has 2 fields and this row has 3"),
        bad("x,y,name\n1,2,\"open\n3,4,b\n", "line 2: a quoted field is not closed"),
        bad(rows + "1,2,café\n", "line 20002: this is not UTF-8"),
        arguments(Arrays.copyOf(packed, packed.length - 9), "incomplete gzip file"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("badFiles")
  void aBadFileLeavesNoTable(byte[] bytes, String message) throws IOException {
    assertThat(load(bytes).fails()).contains(message);
    assertThat(db.value("SELECT to_regclass('t')")).isEqualTo("null");
  }

  @Test
  void aFailureAfterTheCopyLeavesNoTable() throws IOException {
    db.execute(
        "CREATE FUNCTION refuse() RETURNS event_trigger LANGUAGE plpgsql"
            + " AS $$BEGIN RAISE 'refused' USING HINT = 'Do not.'; END$$",
        "CREATE EVENT TRIGGER refuse ON ddl_command_start WHEN TAG IN ('ALTER TABLE')"
            + " EXECUTE FUNCTION refuse()");
    try {
      assertThat(load("x,y\n1,2\n").fails()).contains("refused");
      assertThat(db.value("SELECT to_regclass('t')")).isEqualTo("null");
    } finally {
      db.execute("DROP EVENT TRIGGER refuse");
    }
  }

  @Test
  void anExistingTableIsLeftAlone() throws IOException {
    db.execute("CREATE TABLE t AS SELECT 'mine'");
    assertThat(load("x,y\n1,2\n").fails()).contains("t already exists");
    assertThat(db.value("TABLE t")).isEqualTo("mine");
  }

  private static Arguments bad(String latin1, String message) {
    return arguments(latin1.getBytes(ISO_8859_1), message);
  }

  private Program.Result load(String text) throws IOException {
    return load(text.getBytes(UTF_8));
  }

  private Program.Result load(byte[] bytes, Object... options) throws IOException {
    Files.write(file, bytes);
    return Program.lsi("load", file, "--table", "t").with(options).in(db.environment()).run();
  }

  private List<String> columns() {
    return db.rows(
        "SELECT attname, atttypid::regtype FROM pg_attribute"
            + " WHERE attrelid = 't'::regclass AND attnum > 0 ORDER BY attnum");
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }
}
