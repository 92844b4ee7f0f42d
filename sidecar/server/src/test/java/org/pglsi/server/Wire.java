package org.pglsi.server;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;

/** A client's handshake, rings and frames, written from docs/protocol.md with no server code. */
final class Wire implements Closeable {
  static final int REQUESTS_WRITTEN = 0;
  static final int REQUESTS_READ = 128;
  static final int REPLIES_WRITTEN = 256;
  static final int REPLIES_READ = 384;
  static final int SIDECAR_SLEEPS = 512;
  static final int CLIENT_SLEEPS = 640;
  static final int REQUEST_ABANDONED = 768;
  static final int MAX_FRAME = 131_072;

  private static final VarHandle U64 =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle U32 =
      MethodHandles.byteBufferViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  /** The sidecar's half of the handshake. */
  record Greeting(String magic, int version, int status, int ringSize, String text) {}

  record Frame(int verb, long request, ByteBuffer body) {}

  private final SocketChannel socket;
  private ByteBuffer memory;
  private int ringSize;
  private long written;
  private long read;
  private long requests;

  /** How often to look before sleeping. With 0, every wait depends on a wake-up byte. */
  int spins = 200;

  Wire(Path path) throws IOException {
    socket = SocketChannel.open(UnixDomainSocketAddress.of(path));
  }

  static Wire connect(Path path) throws IOException {
    Wire wire = new Wire(path);
    Greeting greeting = wire.hello("LSIP", 1);
    if (greeting.status() != 0) {
      wire.close();
      throw new IOException(greeting.text());
    }
    wire.map(greeting);
    return wire;
  }

  Greeting hello(String magic, int version) throws IOException {
    byte[] release = ByteBuffer.allocate(32).put("7.8.9".getBytes(US_ASCII)).array();
    socket.write(
        ByteBuffer.wrap(
            new Body().raw(magic.getBytes(US_ASCII)).u32(version).raw(release).bytes()));
    ByteBuffer head = readSocket(20);
    return new Greeting(
        US_ASCII.decode(head.slice(0, 4)).toString(),
        head.getInt(4),
        head.getInt(8),
        head.getInt(12),
        UTF_8.decode(readSocket(head.getInt(16)).flip()).toString());
  }

  void map(Greeting greeting) throws IOException {
    ringSize = greeting.ringSize();
    try (FileChannel file = FileChannel.open(Path.of(greeting.text()), READ, WRITE)) {
      memory = file.map(FileChannel.MapMode.READ_WRITE, 0, 4096 + 2L * ringSize);
    }
    socket.write(ByteBuffer.allocate(1));
  }

  /** Sends a request, and returns its number. */
  long send(int verb, byte[] body) throws IOException {
    int length = (16 + body.length + 7) & -8;
    ByteBuffer frame = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    sendRaw(frame.putInt(length).putInt(verb).putLong(++requests).put(body).array());
    return requests;
  }

  /** Gives the next request up, as if the cancel came before the sidecar had begun. */
  void abandonNext() {
    U64.setVolatile(memory, REQUEST_ABANDONED, requests + 1);
  }

  void sendRaw(byte[] frame) throws IOException {
    await(() -> written + frame.length - counter(REQUESTS_READ) <= ringSize);
    int at = (int) (written % ringSize);
    int first = Math.min(frame.length, ringSize - at);
    memory.put(4096 + at, frame, 0, first).put(4096, frame, first, frame.length - first);
    written += frame.length;
    raise(REQUESTS_WRITTEN, written);
  }

  Frame receive() throws IOException {
    await(() -> counter(REPLIES_WRITTEN) != read);
    int ring = 4096 + ringSize;
    int at = (int) (read % ringSize);
    int length = (int) U32.get(memory, ring + at);
    if (length < 16
        || length > Math.min(MAX_FRAME, counter(REPLIES_WRITTEN) - read)
        || length % 8 != 0) {
      throw new AssertionError("a reply of " + length + " bytes");
    }
    byte[] bytes = new byte[length];
    int first = Math.min(length, ringSize - at);
    memory.get(ring + at, bytes, 0, first).get(ring, bytes, first, length - first);
    read += length;
    raise(REPLIES_READ, read);
    ByteBuffer frame = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    return new Frame(frame.getInt(4), frame.getLong(8), frame.position(16));
  }

  long counter(int offset) {
    return (long) U64.getAcquire(memory, offset);
  }

  void raise(int offset, long value) {
    U64.setVolatile(memory, offset, value);
    try {
      if (sidecarSleeps()) {
        socket.write(ByteBuffer.allocate(1));
      }
    } catch (IOException hungUp) {
      // The next wait reports it.
    }
  }

  void setSleeping(boolean sleeping) {
    U32.setVolatile(memory, CLIENT_SLEEPS, sleeping ? 1 : 0);
  }

  boolean sidecarSleeps() {
    return (int) U32.getVolatile(memory, SIDECAR_SLEEPS) == 1;
  }

  /** Returns once the sidecar has closed the socket. */
  void awaitHangUp() {
    try {
      while (true) {
        readSocket(1);
      }
    } catch (IOException expected) {
      if (!socket.isOpen()) {
        throw new AssertionError("the sidecar did not hang up", expected);
      }
    }
  }

  private void await(BooleanSupplier ready) throws IOException {
    for (int spin = 0; spin < spins && !ready.getAsBoolean(); spin++) {
      Thread.onSpinWait();
    }
    while (!ready.getAsBoolean()) {
      setSleeping(true);
      VarHandle.fullFence();
      if (!ready.getAsBoolean() && socket.read(ByteBuffer.allocate(64)) < 0) {
        throw new EOFException("the sidecar hung up");
      }
      setSleeping(false);
    }
  }

  private ByteBuffer readSocket(int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    while (bytes.hasRemaining()) {
      if (socket.read(bytes) < 0) {
        throw new EOFException("the sidecar hung up");
      }
    }
    return bytes;
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
