package org.pglsi.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Directories, locks and the socket. */
class StartupTest extends SidecarFixture {
  @Test
  void onlyThisAccountReachesTheSocketTheIndexesAndTheSharedMemory() throws Exception {
    UUID build = client.build("lisa", List.of());
    assertThat(mode(settings.socket().getParent())).isEqualTo("rwx------");
    assertThat(mode(settings.socket())).isEqualTo("rw-------");
    assertThat(mode(settings.indexDirectory())).isEqualTo("rwx------");
    assertThat(mode(settings.indexDirectory().resolve(build.toString()))).isEqualTo("rwx------");
    try (Wire wire = new Wire(settings.socket())) {
      assertThat(mode(Path.of(wire.hello("LSIP", 1).text()))).isEqualTo("rw-------");
    }
  }

  @Test
  void aDirectoryThatOthersCanEnterIsRefused() throws IOException {
    Path open = Files.createDirectory(home.resolve("open"));
    Files.setPosixFilePermissions(open, PosixFilePermissions.fromString("rwx--x---"));
    assertRefused(open.resolve("socket"), home.resolve("i2"), "chmod 700");
    assertRefused(home.resolve("s2/socket"), open, "chmod 700");
    assertThat(mode(open)).isEqualTo("rwx--x---");
  }

  @Test
  void aDataDirectoryWithGroupAccessHoldsAPrivateSocket() throws IOException {
    Path socket = SidecarSettings.defaultSocket(home.resolve("data"));
    Path global = Files.createDirectories(home.resolve("data/global"));
    Files.setPosixFilePermissions(global, PosixFilePermissions.fromString("rwxr-x---"));
    Sidecar second = Sidecar.start(new SidecarSettings(socket, home.resolve("i2")));
    try (second) {
      assertThat(mode(socket)).isEqualTo("rw-------");
    }
  }

  @Test
  void aDirectoryOfAnotherAccountIsRefused() throws IOException {
    // Only root can give a directory away; anyone else finds one that is root's.
    Path foreign = Path.of("/");
    if (Files.getAttribute(home, "unix:uid").equals(0)) {
      foreign = Files.setAttribute(Files.createDirectory(home.resolve("f")), "unix:uid", 54321);
    }
    assertRefused(home.resolve("s2/socket"), foreign, "chown");
  }

  @Test
  void aSecondSidecarIsKeptOffTheIndexesAndTheSocket() throws IOException {
    assertRefused(home.resolve("s2/socket"), settings.indexDirectory(), "another sidecar");
    assertRefused(settings.socket(), home.resolve("i2"), "another sidecar");
    assertThat(Sidecar.answers(settings.socket())).isTrue();
    Sidecar.start(new SidecarSettings(home.resolve("s2/socket"), home.resolve("i2"))).close();
  }

  @Test
  void theLockHoldsAgainstAnotherProcessEvenAfterARefusalInThisOne() throws Exception {
    assertRefused(settings.socket(), settings.indexDirectory(), "another sidecar");
    Path log = home.resolve("second.log");
    Process second =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                StartAndStop.class.getName(),
                home.resolve("s2/socket").toString(),
                settings.indexDirectory().toString())
            .redirectError(log.toFile())
            .start();
    assertThat(second.waitFor()).isOne();
    assertThat(log).content().contains("another sidecar is using");
  }

  static final class StartAndStop {
    private StartAndStop() {}

    public static void main(String[] paths) throws IOException {
      Sidecar.start(new SidecarSettings(Path.of(paths[0]), Path.of(paths[1]))).close();
    }
  }

  @Test
  void aStaleSocketIsReplacedButNoOtherFile() throws IOException {
    sidecar.close();
    client.wire.awaitHangUp();
    assertThat(settings.socket()).doesNotExist();
    Files.writeString(settings.socket(), "precious");
    assertRefused(settings.socket(), settings.indexDirectory(), "is not a socket");
    Files.delete(settings.socket());
    try (ServerSocketChannel stale = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      stale.bind(UnixDomainSocketAddress.of(settings.socket()));
    }
    assertThat(Sidecar.answers(settings.socket())).isFalse();
    restart(Limits.standard());
    assertThat(Sidecar.answers(settings.socket())).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {106, 107, 108, 250})
  void aSocketPathMayHaveAnyLength(int bytes) throws IOException {
    int rest = SidecarSettings.defaultSocket(home.resolve("p")).toString().length() - 1;
    Path pgdata = home.resolve("p".repeat(bytes - rest));
    Path socket = SidecarSettings.defaultSocket(pgdata);
    assertThat(socket).isEqualTo(pgdata.resolve("global/pgsql_tmp.lsi.socket"));
    Sidecar deep = Sidecar.start(new SidecarSettings(socket, home.resolve("i2")));
    try (deep) {
      assertThat(socket).exists();
      assertThat(Sidecar.answers(socket)).isTrue();
    }
    assertThat(Sidecar.answers(socket)).isFalse();
  }

  private static void assertRefused(Path socket, Path indexes, String words) {
    assertThatThrownBy(() -> Sidecar.start(new SidecarSettings(socket, indexes)).close())
        .isInstanceOf(IOException.class)
        .hasMessageContaining(words);
  }

  private static String mode(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }
}
