package org.pglsi.server.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * An address for a socket at any depth. A path too long for {@code sockaddr_un} goes through a link
 * to its directory, which lies in a private temporary directory until this is closed.
 */
final class ShortPath implements Closeable {
  /** The longest path of a socket. The kernel takes 107 bytes, and the JDK one less. */
  private static final int MAX_BYTES = 106;

  private static final String LINK = "d";

  private final Path path;
  private final @Nullable Path temporary;

  private ShortPath(Path path, @Nullable Path temporary) {
    this.path = path;
    this.temporary = temporary;
  }

  static ShortPath to(Path socket) throws IOException {
    if (fits(socket)) {
      return new ShortPath(socket, null);
    }
    // Not java.io.tmpdir, which may be deep itself.
    Path temporary = Files.createTempDirectory(Path.of("/tmp"), "lsi");
    Path link = temporary.resolve(LINK);
    ShortPath shortened = new ShortPath(link.resolve(socket.getFileName()), temporary);
    try {
      if (!fits(shortened.path)) {
        throw new IOException("the file name of socket " + socket + " is too long; shorten it");
      }
      Files.createSymbolicLink(link, requireNonNull(socket.getParent()));
      return shortened;
    } catch (IOException e) {
      shortened.close();
      throw e;
    }
  }

  private static boolean fits(Path path) {
    return path.toString().getBytes(UTF_8).length <= MAX_BYTES;
  }

  UnixDomainSocketAddress address() {
    return UnixDomainSocketAddress.of(path);
  }

  @Override
  public void close() throws IOException {
    if (temporary != null) {
      Files.deleteIfExists(temporary.resolve(LINK));
      Files.delete(temporary);
    }
  }
}
