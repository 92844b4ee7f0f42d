package org.pglsi.server.transport;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.StandardProtocolFamily;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.pglsi.server.monitor.LogThrottle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Accepts connections on a Unix socket, and gives each a thread and a {@link BackendConnection}.
 */
public final class Listener implements Closeable {
  /** What a connection's thread does after the handshake. Returning ends the connection. */
  public interface Service {
    void serve(BackendConnection link) throws IOException;
  }

  private static final Logger LOG = LoggerFactory.getLogger(Listener.class);

  /**
   * The threads beyond the connection limit, which only tell a client why it is refused. When these
   * are busy too, a new socket is just closed.
   */
  private static final int SPARE_THREADS = 64;

  private static final int BACKLOG = 1024;
  private static final Duration PAUSE_AFTER_FAILURE = Duration.ofMillis(100);

  private final Path path;
  private final ServerSocketChannel server;
  private final Path sharedDirectory;
  private final int maxConnections;
  private final Semaphore places;
  private final Duration handshakeTimeout;
  private final Service service;
  private final Map<PeerSocket, Thread> connections = new ConcurrentHashMap<>();
  private final Thread acceptor = new Thread(this::acceptAll, "lsi-listener");
  private final LogThrottle complaints = new LogThrottle(LOG, "refused or failed connections");
  private final AtomicLong refused = new AtomicLong();
  private long accepted;

  private Listener(Path path, int maxConnections, Duration handshakeTimeout, Service service)
      throws IOException {
    this.path = path;
    this.sharedDirectory = SharedFile.directory(requireNonNull(path.getParent()));
    this.maxConnections = maxConnections;
    this.places = new Semaphore(maxConnections);
    this.handshakeTimeout = handshakeTimeout;
    this.service = service;
    this.server = bind(path);
  }

  /** Listens on {@code path}. The caller holds its lock, so a socket that lies there is stale. */
  public static Listener start(
      Path path, int maxConnections, Duration handshakeTimeout, Service service)
      throws IOException {
    Listener listener = new Listener(path, maxConnections, handshakeTimeout, service);
    listener.acceptor.setDaemon(false);
    listener.acceptor.start();
    return listener;
  }

  /** How many connections were turned away, or ended for breaking the protocol. */
  public long refused() {
    return refused.get();
  }

  private static ServerSocketChannel bind(Path path) throws IOException {
    if (Files.exists(path, NOFOLLOW_LINKS)) {
      // A killed sidecar may have left a link to its socket.
      if (Files.exists(path) && !Files.readAttributes(path, BasicFileAttributes.class).isOther()) {
        throw new IOException(path + " is not a socket; move it away, or choose another path");
      }
      Files.delete(path);
    }
    ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try (ShortPath shortPath = ShortPath.to(path)) {
      server.bind(shortPath.address(), BACKLOG);
      Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-------"));
      return server;
    } catch (IOException e) {
      server.close();
      throw new IOException("cannot listen on " + path + ": " + e.getMessage(), e);
    }
  }

  private void acceptAll() {
    while (server.isOpen()) {
      try {
        admit(server.accept());
      } catch (IOException | OutOfMemoryError e) {
        // Out of descriptors, threads or heap: that passes when a connection or a build ends.
        if (server.isOpen()) {
          LockSupport.parkNanos(PAUSE_AFTER_FAILURE.toNanos());
          warnOfLostClient(e);
        }
      }
    }
  }

  private void warnOfLostClient(Throwable cause) {
    try {
      if (complaints.admits()) {
        LOG.warn("Cannot accept a connection: {}", cause.toString());
      }
    } catch (OutOfMemoryError e) {
      // The listener must outlive a full heap, even if it cannot say so.
    }
  }

  private void admit(SocketChannel channel) throws IOException {
    if (connections.size() >= maxConnections + SPARE_THREADS) {
      channel.close();
      noteRefusal("too many are open, or waiting to be refused");
      return;
    }
    PeerSocket opened = null;
    try {
      PeerSocket socket = new PeerSocket(channel);
      opened = socket;
      Thread thread = new Thread(() -> run(socket), "lsi-connection-" + ++accepted);
      connections.put(socket, thread);
      thread.start();
    } catch (IOException | OutOfMemoryError e) {
      channel.close();
      if (opened != null) {
        connections.remove(opened);
        opened.close();
      }
      throw e;
    }
  }

  private void run(PeerSocket socket) {
    try (socket) {
      Handshake handshake = new Handshake(socket, handshakeTimeout);
      handshake.readHello();
      if (!places.tryAcquire()) {
        throw handshake.refuse(
            "the sidecar has reached its limit of %d connections; close some sessions"
                .formatted(maxConnections));
      }
      try (SharedFile file = createFile(handshake)) {
        handshake.accept(file);
        service.serve(new BackendConnection(socket, file.memory()));
      } finally {
        places.release();
      }
    } catch (ProtocolException e) {
      noteRefusal(String.valueOf(e.getMessage()));
    } catch (IOException e) {
      LOG.debug("A connection ended: {}", e.getMessage());
    } catch (RuntimeException | Error e) {
      if (complaints.admits()) {
        LOG.error("A connection failed", e);
      }
    } finally {
      connections.remove(socket);
    }
  }

  private void noteRefusal(String reason) {
    refused.incrementAndGet();
    if (complaints.admits()) {
      LOG.warn("Refused a connection: {}", reason);
    }
  }

  private SharedFile createFile(Handshake handshake) throws IOException {
    try {
      return SharedFile.create(sharedDirectory, BackendConnection.FILE_BYTES);
    } catch (IOException e) {
      throw handshake.refuse(
          "the sidecar cannot get %d KiB of shared memory (%s); make room in %s"
              .formatted(BackendConnection.FILE_BYTES >> 10, e.getMessage(), sharedDirectory));
    }
  }

  /** Stops listening, and waits until every connection's thread has cleaned up. */
  @Override
  public void close() throws IOException {
    server.close();
    join(acceptor);
    List<Thread> threads = List.copyOf(connections.values());
    connections.keySet().forEach(PeerSocket::hangUp);
    threads.forEach(Listener::join);
    Files.deleteIfExists(path);
  }

  private static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
