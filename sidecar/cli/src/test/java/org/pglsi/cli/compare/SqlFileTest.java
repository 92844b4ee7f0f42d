package org.pglsi.cli.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SqlFileTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT 'a;''b'",
        "SELECT E'a\\';b'",
        "SELECT 1 AS \"a;\"\"b\"",
        "SELECT $x$ $$;$$ $x$",
        "SELECT 4 / 2 - 1 /* a; /* b; */ c; */",
        "-- it's; a comment\nSELECT 1"
      })
  void onlyABareSemicolonEndsAStatement(String statement) {
    assertThat(SqlFile.split(statement + ";;\n" + statement + "; -- the end"))
        .containsExactly(statement, statement);
  }

  @Test
  void anUnfinishedStringIsLeftToTheServer() {
    assertThat(SqlFile.split("SELECT 'a; SELECT 2")).containsExactly("SELECT 'a; SELECT 2");
  }

  @Test
  void readsPastAByteOrderMarkAndRefusesWhatHoldsNoQuery(@TempDir Path directory)
      throws IOException {
    Path file = directory.resolve("q.sql");
    assertThatThrownBy(() -> SqlFile.read(file)).hasMessageContaining("no such file");
    Files.writeString(file, "\uFEFFSELECT 1");
    assertThat(SqlFile.read(file)).containsExactly("SELECT 1");
    Files.writeString(file, "/* nothing */ ;");
    assertThatThrownBy(() -> SqlFile.read(file)).hasMessageContaining("holds no query");
    Files.write(file, new byte[] {(byte) 0xff, (byte) 0xfe, 'S', 0});
    assertThatThrownBy(() -> SqlFile.read(file)).hasMessageContaining("not UTF-8");
  }
}
