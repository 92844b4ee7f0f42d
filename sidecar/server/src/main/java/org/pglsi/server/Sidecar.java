package org.pglsi.server;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.pglsi.server.monitor.Activity;
import org.pglsi.server.monitor.ConnectionCounters;
import org.pglsi.server.monitor.UpkeepHealth;
import org.pglsi.server.protocol.Cancellation;
import org.pglsi.server.protocol.Dispatcher;
import org.pglsi.server.registry.IndexRegistry;
import org.pglsi.server.registry.MemoryBudget;
import org.pglsi.server.transport.Handshake;
import org.pglsi.server.transport.Listener;
import org.pglsi.server.upkeep.Upkeep;
import org.pglsi.server.upkeep.UpkeepSettings;
import org.pglsi.server.wrapper.IndexWrapper;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running sidecar: it serves the indexes of one directory on one socket until it is closed. */
public final class Sidecar implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Sidecar.class);
  private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(5);

  /**
   * How long upkeep may go without reporting before it counts as stuck: longer than an attempt to
   * connect and the pause after it.
   */
  private static final Duration LONGEST_UPKEEP_SILENCE = Duration.ofSeconds(10);

  /** What has been opened, the latest first. */
  private final Deque<Closeable> resources = new ArrayDeque<>();

  private @Nullable Statistics statistics;

  private Sidecar() {}

  /**
   * Starts a sidecar without upkeep, which is listening on return. Its threads keep the JVM alive.
   *
   * @throws IOException with the cause and the remedy, if a directory is not private or is in use
   */
  public static Sidecar start(SidecarSettings settings) throws IOException {
    return start(settings, Limits.standard());
  }

  /** Starts a sidecar with upkeep, which works whenever it can connect to the server. */
  public static Sidecar start(SidecarSettings settings, UpkeepSettings upkeep) throws IOException {
    return start(settings, Limits.standard(), upkeep);
  }

  static Sidecar start(SidecarSettings settings, Limits limits) throws IOException {
    return start(settings, limits, null);
  }

  private static Sidecar start(
      SidecarSettings settings, Limits limits, @Nullable UpkeepSettings upkeep) throws IOException {
    Sidecar sidecar = new Sidecar();
    try {
      sidecar.open(settings.socket(), settings.indexDirectory(), limits, upkeep);
      return sidecar;
    } catch (IOException | RuntimeException e) {
      sidecar.close();
      throw e;
    }
  }

  /** Whether a sidecar of this protocol version completes the handshake on {@code socket}. */
  public static boolean answers(Path socket) {
    return Handshake.succeeds(socket.toAbsolutePath(), PROBE_TIMEOUT);
  }

  public Statistics statistics() {
    return requireNonNull(statistics);
  }

  private void open(Path socket, Path indexes, Limits limits, @Nullable UpkeepSettings upkeep)
      throws IOException {
    Path socketDirectory = requireNonNull(socket.getParent(), "the socket's directory");
    boolean inDataDirectory = SidecarSettings.isDefault(socket);
    // The server may open its own directories to its group. The socket and the rings stay 0600.
    if (!inDataDirectory || !Files.isDirectory(socketDirectory)) {
      PrivateDirectory.ensure(socketDirectory);
    }
    PrivateDirectory.ensure(indexes);
    resources.push(LockFile.take(indexes, "lock", indexes));
    resources.push(LockFile.take(socketDirectory, socket.getFileName() + ".lock", socket));
    if (inDataDirectory) {
      resources.push(FormerSocket.link(requireNonNull(socketDirectory.getParent())));
    }
    IndexRegistry registry = IndexRegistry.open(indexes);
    resources.push(registry);
    UUID id = UUID.randomUUID();
    MemoryBudget memory = new MemoryBudget(limits.buildBytes());
    MemoryBudget cursorMemory = new MemoryBudget(limits.cursorBytes());
    UpkeepHealth health = new UpkeepHealth(LONGEST_UPKEEP_SILENCE);
    Activity activity = new Activity();
    Listener listener =
        Listener.start(
            socket,
            limits.connections(),
            limits.handshake(),
            connection -> {
              Cancellation cancellation = new Cancellation(connection);
              try (ConnectionCounters counters = activity.connect();
                  IndexWrapper wrapper =
                      new IndexWrapper(
                          id, registry, memory, cursorMemory, health, counters, cancellation)) {
                new Dispatcher(connection, wrapper, counters, cancellation).serve();
              }
            });
    resources.push(listener);
    LOG.info("Listening on {}, with the indexes in {}", socket, indexes);
    Upkeep started = null;
    if (upkeep != null) {
      started = Upkeep.start(upkeep, id, indexes, registry, memory, health);
      resources.push(started);
    }
    statistics = new Statistics(activity, listener, registry, memory, started);
  }

  /**
   * Ends every connection, abandons running builds, checkpoints, and returns when all files are
   * closed.
   */
  @Override
  public synchronized void close() throws IOException {
    Closeable resource = resources.poll();
    if (resource != null) {
      try {
        resource.close();
      } finally {
        close();
      }
    }
  }
}
