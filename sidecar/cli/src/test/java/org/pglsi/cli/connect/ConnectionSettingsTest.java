package org.pglsi.cli.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.cli.error.CommandException;
import org.postgresql.ds.PGSimpleDataSource;

/** How options, URLs and files become settings. Nothing here connects to a database. */
class ConnectionSettingsTest {
  @TempDir Path temporary;

  @Test
  void optionsWinOverTheEnvironmentAndTheUserNamesTheDatabase() {
    PGSimpleDataSource source =
        ConnectionSettings.resolve(
                Map.of("host", "::1"),
                Map.of(
                    "PGHOST",
                    "other",
                    "PGPORT",
                    "6543",
                    "PGUSER",
                    "ann",
                    "PGPASSWORD",
                    "p",
                    "PGSSLMODE",
                    "require"))
            .dataSource();
    assertThat(source.getUrl()).startsWith("jdbc:postgresql://[::1]:6543/ann?");
    assertThat(source.getSslMode()).isEqualTo("require");
    assertThat(source.getPassword()).isEqualTo("p");
  }

  @Test
  void readsBothKindsOfUrl() {
    assertThat(ConnectionUrl.parse("postgres://a%40b:c+d@[::1]:7/my%20db?sslmode=require"))
        .isEqualTo(
            Map.of(
                "user",
                "a@b",
                "password",
                "c+d",
                "host",
                "[::1]",
                "port",
                "7",
                "dbname",
                "my db",
                "sslmode",
                "require"));
    assertThat(ConnectionUrl.parse("postgresql:///db?host=/run/x"))
        .isEqualTo(Map.of("dbname", "db", "host", "/run/x"));
    assertThat(ConnectionUrl.parse("jdbc:postgresql://h/db?password=c+d"))
        .isEqualTo(Map.of("host", "h", "dbname", "db", "password", "c d"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mysql://u:secret@h",
        "postgres://u:secret@a,b/d",
        "postgres://u:secret%zz@h",
        "postgres://h?secret"
      })
  void aBadUrlIsRefusedWithoutBeingQuoted(String url) {
    assertThatThrownBy(() -> ConnectionUrl.parse(url))
        .isInstanceOf(CommandException.class)
        .hasMessageNotContaining("secret");
  }

  @Test
  void aBadPortOrParameterIsNamed() {
    assertThatThrownBy(() -> ConnectionSettings.resolve(Map.of("port", "65536"), Map.of()))
        .hasMessage("\"65536\" is not a port");
    assertThatThrownBy(
            () ->
                ConnectionSettings.resolve(Map.of("host", "h", "sslmood", "x"), Map.of())
                    .dataSource())
        .hasMessageContaining("\"sslmood\"");
  }

  @Test
  void theFirstMatchingLineOfThePasswordFileCounts() throws IOException {
    Path file = Files.createTempFile(temporary, "pgpass", "");
    Files.writeString(
        file, "#*:*:*:*:comment\nshort:line\n\\:\\:1:7:*:ann:a\\:b\\\\c\n*:*:*:ann:any\n");
    assertThat(PasswordFile.find(file, List.of("::1", "7", "db", "ann"))).contains("a:b\\c");
    assertThat(PasswordFile.find(file, List.of("::1", "8", "db", "ann"))).contains("any");
    assertThat(PasswordFile.find(file, List.of("#*", "7", "db", "bob"))).isEmpty();
  }

  @Test
  void aUnixSocketTimesOutAndThenReadsOn() throws IOException {
    Path file = temporary.resolve("s");
    try (ServerSocketChannel server =
            ServerSocketChannel.open(StandardProtocolFamily.UNIX)
                .bind(UnixDomainSocketAddress.of(file));
        UnixSocket socket = UnixSocket.open(file);
        SocketChannel peer = server.accept()) {
      socket.setSoTimeout(1);
      assertThatThrownBy(() -> socket.getInputStream().read())
          .isInstanceOf(SocketTimeoutException.class);
      peer.write(ByteBuffer.wrap(new byte[] {-1}));
      peer.shutdownOutput();
      assertThat(socket.getInputStream().readAllBytes()).containsExactly(-1);
    }
  }
}
