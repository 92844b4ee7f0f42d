package org.pglsi.e2e.compare;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Program;

/** What needs a server. The forms of files are tested beside the parser, in sidecar/cli. */
class LoadTest extends DatabaseTest {
  private Path file;

  @BeforeEach
  void startAfresh(@TempDir Path directory) {
    file = directory.resolve("the points");
    db.execute("DROP TABLE IF EXISTS t");
  }

  @Test
  void loadsTheTownsReadyForIndexOnlyScans() {
    Program.Result result =
        db.lsi("load", Program.HOME.resolve("data/cities.csv.gz"), "--table", "t");
    assertThat(result.succeeds()).contains("171,075 rows", "the primary key id").hasLineCount(1);
    assertThat(result.err()).as("progress, off a terminal").isEmpty();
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
  void textStaysTextAndRepeatedIdsGetAKey() throws IOException {
    String text =
        "id,name,lon,lat\n7,\"a,\"\"b\"\"\n\\.\r\n\tc\",1,2\n7,\\N,,2\n8,'); --,NaN,-Infinity\n";
    assertThat(load(text).succeeds()).contains("added primary key row_id", "NULL in 1 row");
    assertThat(db.rows("SELECT row_id, id, name, location FROM t ORDER BY 1"))
        .containsExactly(
            "1|7|a,\"b\"\n\\.\r\n\tc|(1,2)", "2|7|\\N|null", "3|8|'); --|(NaN,-Infinity)");
    assertThat(db.error("INSERT INTO t (row_id) VALUES (1)").getSQLState()).isEqualTo("23505");
  }

  /** script(1) lends the command a terminal. */
  @Test
  void loadsASpreadsheetsExportWithProgressOnATerminal() throws IOException {
    Files.writeString(file, "Stops;;\r\nName;E;N\r\nCafé;2,35;48,85\r\n", ISO_8859_1);
    String command = "\"$LSI\" load \"$FILE\" --table t -x e -y n";
    String screen =
        Program.of("script", "-qec", command, "/dev/null")
            .in(db.environment())
            .in(Map.of("LSI", Program.HOME + "/bin/lsi", "FILE", file.toString()))
            .in(Map.of("TERM", "xterm", "SHELL", "/bin/sh"))
            .run()
            .succeeds();
    assertThat(screen)
        .containsSubsequence("Checking 100% [", "Copying 100% [", "\r\033[KLoaded 1 row")
        .contains("Guessed windows-1252", "Skipped above it", "decimal marks");
    assertThat(db.value("TABLE t")).isEqualTo("1|Café|2.35|48.85|(2.35,48.85)");
  }

  @Test
  void awkwardNamesAreKeptApart() throws IOException {
    String wide = "é".repeat(40);
    Files.writeString(
        file,
        "X,Y,location,xmin,,a,A,\"q\"\"; ?{d}\",%s1,%s2\n1,2,,,kept,,,,,\n".formatted(wide, wide));
    assertThat(db.lsi("load", file, "--table", "t; DROP TABLE \"t").succeeds())
        .contains("\"location\" is named location_2");
    db.execute("ALTER TABLE \"t; DROP TABLE \"\"t\" RENAME TO t");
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
  }

  @Test
  void aBadLastLineLeavesNoTable() throws IOException {
    assertThat(load("x,y\n" + "1,2\n".repeat(20_000) + "1,north\n").fails())
        .contains("line 20002: \"north\" in column \"y\"");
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

  private Program.Result load(String text) throws IOException {
    return db.lsi("load", Files.writeString(file, text), "--table", "t");
  }

  private List<String> columns() {
    return db.rows(
        "SELECT attname, atttypid::regtype FROM pg_attribute"
            + " WHERE attrelid = 't'::regclass AND attnum > 0 ORDER BY attnum");
  }
}
