package org.pglsi.server.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.ProtocolException;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;

/** The three messages that open a connection. */
public final class Handshake {
  private static final int VERSION = 1;

  /** "LSIP", read as a little-endian number. */
  private static final int MAGIC = 0x5049534c;

  private static final int ACCEPTED = 0;
  private static final int OTHER_VERSION = 1;
  private static final int NO_RESOURCES = 2;
  private static final int HELLO_BYTES = 8;
  private static final int RELEASE_BYTES = 32;
  private static final int ANSWER_BYTES = 20;
  private static final int MAX_TEXT_BYTES = 1024;

  private final PeerSocket socket;
  private final long deadline;

  Handshake(PeerSocket socket, Duration timeout) {
    this.socket = socket;
    this.deadline = System.nanoTime() + timeout.toNanos();
  }

  /** Plays the client's part, and tells whether the sidecar at {@code path} accepts. */
  public static boolean succeeds(Path path, Duration timeout) {
    try (ShortPath shortPath = ShortPath.to(path);
        SocketChannel channel = SocketChannel.open(StandardProtocolFamily.UNIX)) {
      // A blocking connect would wait for ever on a stopped process whose backlog is full.
      channel.configureBlocking(false);
      if (!channel.connect(shortPath.address()) && !channel.finishConnect()) {
        return false;
      }
      try (PeerSocket socket = new PeerSocket(channel)) {
        return new Handshake(socket, timeout).ask();
      }
    } catch (IOException e) {
      return false;
    }
  }

  private boolean ask() throws IOException {
    socket.write(message(HELLO_BYTES + RELEASE_BYTES).put(Release.NAME.getBytes(UTF_8)).rewind());
    ByteBuffer answer = socket.read(ANSWER_BYTES, deadline);
    int textBytes = answer.getInt(16);
    if (answer.getInt() != MAGIC
        || answer.getInt() != VERSION
        || answer.getInt() != ACCEPTED
        || Integer.compareUnsigned(textBytes, MAX_TEXT_BYTES) > 0) {
      return false;
    }
    socket.read(textBytes, deadline);
    socket.write(ByteBuffer.allocate(1));
    return true;
  }

  /** Reads the client's first message, and turns away a client of another version. */
  void readHello() throws IOException {
    ByteBuffer hello = socket.read(HELLO_BYTES, deadline);
    if (hello.getInt() != MAGIC) {
      throw new ProtocolException("the client does not speak the pg-lsi protocol");
    }
    int version = hello.getInt();
    ByteBuffer release = socket.read(RELEASE_BYTES, deadline);
    if (version != VERSION) {
      answer(OTHER_VERSION, 0, Release.NAME.getBytes(UTF_8));
      throw new ProtocolException(
          ("the sidecar is release %s and speaks protocol %d, but the extension's library is"
                  + " release %s and speaks protocol %s; install the same release of both, restart"
                  + " the sidecar, and have older sessions reconnect")
              .formatted(
                  Release.NAME,
                  VERSION,
                  UTF_8.decode(release).toString().replaceAll("[^!-~]", ""),
                  Integer.toUnsignedString(version)));
    }
  }

  /** Tells the client what is lacking, and returns the exception that ends the connection. */
  ProtocolException refuse(String reason) throws IOException {
    answer(NO_RESOURCES, 0, Utf8.atMost(MAX_TEXT_BYTES, reason));
    return new ProtocolException(reason);
  }

  /** Offers the file, and unlinks it once the client has mapped it. */
  void accept(SharedFile file) throws IOException {
    byte[] path = file.path().toString().getBytes(UTF_8);
    if (path.length > MAX_TEXT_BYTES) {
      throw refuse("there is no /dev/shm, and the socket's directory has too long a path");
    }
    answer(ACCEPTED, BackendConnection.RING_BYTES, path);
    socket.read(1, deadline);
    file.unlink();
  }

  private void answer(int status, int ringBytes, byte[] text) throws IOException {
    ByteBuffer answer = message(ANSWER_BYTES + text.length);
    socket.write(answer.putInt(status).putInt(ringBytes).putInt(text.length).put(text).flip());
  }

  private static ByteBuffer message(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(MAGIC).putInt(VERSION);
  }
}
