package org.pglsi.e2e.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.UserPrincipal;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.pglsi.e2e.harness.Program;

/** Speaks the sidecar's side of docs/protocol.md, and lets a test spoil the replies to one verb. */
final class MockSidecar implements AutoCloseable {
  static final int RING = 256 << 10;
  static final int REQUESTS_READ = 128;
  static final int REPLIES_WRITTEN = 256;
  static final int FRAME_HEADER = 16;

  private static final int REQUESTS_WRITTEN = 0;
  private static final int SIDECAR_ASLEEP = 512;
  private static final int RINGS = 4096;

  /** A sound reply that is about to be sent. */
  static final class Answer {
    /** The greeting or the whole frame, up to the limit. */
    final ByteBuffer bytes;

    /** Runs on the shared memory just before the frame's counter is raised. */
    Consumer<ByteBuffer> onMemory = memory -> {};

    /** Added to that counter. */
    long skew;

    boolean silent;
    boolean hangUp;

    private Answer(ByteBuffer bytes) {
      this.bytes = bytes;
    }
  }

  private record Fault(Verb verb, Consumer<Answer> spoil, AtomicInteger hits) {}

  private final Path directory = Files.createTempDirectory(Path.of("/tmp"), "lsi-mock");
  private final ServerSocketChannel listener =
      ServerSocketChannel.open(StandardProtocolFamily.UNIX);
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final AtomicInteger sockets = new AtomicInteger();
  private final MockReplies replies = new MockReplies();
  private final UserPrincipal account;
  private volatile Fault fault;

  /** Only the server's {@code account} can reach the socket and the shared memory. */
  MockSidecar(UserPrincipal account) throws IOException {
    this.account = account;
    listener.bind(UnixDomainSocketAddress.of(directory.resolve("socket")));
    Files.setOwner(directory.resolve("socket"), account);
    Files.setOwner(directory, account);
    threads.execute(this::accept);
  }

  /** A new spelling of the socket's path, so that a backend that is given it connects anew. */
  String socket() {
    return directory + (sockets.incrementAndGet() % 2 == 0 ? "/socket" : "/./socket");
  }

  /** Spoils every reply to a verb from now on, and returns the count of them. */
  AtomicInteger spoil(Verb verb, Consumer<Answer> spoil) {
    fault = new Fault(verb, spoil, new AtomicInteger());
    return fault.hits();
  }

  void behave() {
    fault = null;
  }

  static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private void accept() {
    try {
      while (true) {
        SocketChannel socket = listener.accept();
        threads.execute(() -> serve(socket));
      }
    } catch (IOException closed) {
      threads.shutdownNow();
    }
  }

  private Answer answer(Verb verb, ByteBuffer bytes) {
    Answer answer = new Answer(bytes);
    Fault current = fault;
    if (current != null && current.verb() == verb) {
      current.hits().incrementAndGet();
      current.spoil().accept(answer);
    }
    return answer;
  }

  private void serve(SocketChannel connection) {
    try (SocketChannel socket = connection) {
      Path file = Files.setOwner(Files.createTempFile(directory, "", ".rings"), account);
      ByteBuffer memory;
      try (FileChannel channel =
          FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
        memory =
            channel
                .map(FileChannel.MapMode.READ_WRITE, 0, RINGS + 2 * RING)
                .order(ByteOrder.LITTLE_ENDIAN);
      }
      // The flag stays set, so every request comes with a wake-up byte.
      memory.putInt(SIDECAR_ASLEEP, 1);
      socket.read(buffer(40));

      byte[] path = file.toString().getBytes(UTF_8);
      ByteBuffer greeting = buffer(2048).put("LSIP".getBytes(UTF_8)).putInt(1).putInt(0);
      Answer answer =
          answer(Verb.HANDSHAKE, greeting.putInt(RING).putInt(path.length).put(path).flip());
      if (!answer.silent) {
        socket.write(answer.bytes);
      }
      if (!answer.hangUp) {
        answerRequests(socket, memory);
      }
    } catch (IOException backendLeft) {
      // It drops the connection on most faults.
    }
  }

  private void answerRequests(SocketChannel socket, ByteBuffer memory) throws IOException {
    long read = 0;
    long written = 0;
    while (socket.read(buffer(64)) >= 0) {
      while (read < memory.getLong(REQUESTS_WRITTEN)) {
        VarHandle.fullFence();
        ByteBuffer request = buffer(memory.getInt(RINGS + (int) (read % RING)));
        while (request.hasRemaining()) {
          request.put(memory.get(RINGS + (int) (read++ % RING)));
        }
        memory.putLong(REQUESTS_READ, read);
        Verb verb = Verb.of(request.getInt(4));
        if (verb == Verb.END_SCAN) {
          continue;
        }
        Answer answer = answer(verb, replies.to(verb, request));
        if (!answer.silent) {
          while (answer.bytes.hasRemaining()) {
            memory.put(RINGS + RING + (int) (written++ % RING), answer.bytes.get());
          }
          answer.onMemory.accept(memory);
          VarHandle.fullFence();
          memory.putLong(REPLIES_WRITTEN, written + answer.skew);
          socket.write(buffer(1));
        }
        if (answer.hangUp) {
          return;
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    Program.of("rm", "-rf", directory).run().succeeds();
  }
}
