package org.pglsi.server.upkeep;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.pglsi.server.monitor.LogThrottle;
import org.pglsi.server.monitor.UpkeepHealth;
import org.pglsi.server.registry.IndexRegistry;
import org.pglsi.server.registry.MemoryBudget;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The sidecar's background work, and its threads. None is ever interrupted, because that would
 * close an index's file under its readers.
 */
public final class Upkeep implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Upkeep.class);

  /** How many databases are visited at once. */
  private static final int VISITORS = 4;

  private static final Duration STOP_LIMIT = Duration.ofSeconds(15);

  private final CountDownLatch stop = new CountDownLatch(1);
  private final ExecutorService loops = threads(2, "lsi-upkeep");
  private final ExecutorService visitors = threads(VISITORS, "lsi-visit");
  private final ExecutorService rebuilds = threads(1, "lsi-rebuild");
  private final UpkeepLog log = new UpkeepLog();
  private final LogThrottle failureLog = new LogThrottle(LOG, "failures of upkeep");
  private final Sessions sessions;

  private Upkeep(UpkeepSettings settings) {
    sessions = new Sessions(settings.server());
  }

  /** Starts upkeep of the indexes in {@code directory}. It does not wait for the server. */
  public static Upkeep start(
      UpkeepSettings settings,
      UUID sidecarId,
      Path directory,
      IndexRegistry registry,
      MemoryBudget memory,
      UpkeepHealth health)
      throws IOException {
    Upkeep upkeep = new Upkeep(settings);
    Sessions sessions = upkeep.sessions;
    UpkeepLog log = upkeep.log;
    SurveyReader surveyReader = new SurveyReader(sidecarId);
    UpkeepContext context =
        new UpkeepContext(
            settings,
            sessions,
            surveyReader,
            new Rebuilder(settings, directory, upkeep.rebuilds, sessions, surveyReader, log),
            new BuildRemover(settings, registry, sessions, surveyReader, log),
            log);
    health.report(Map.of());
    upkeep.repeat(
        settings.poll(), new UpkeepLauncher(context, registry, upkeep.visitors, health)::run);
    upkeep.repeat(
        settings.poll(), new Relearner(settings, registry, memory, log, upkeep::isStopping)::run);
    return upkeep;
  }

  /** How often each action of the log has been taken, by its word. */
  public Map<String, Long> actions() {
    return log.counts();
  }

  private boolean isStopping() {
    return stop.getCount() == 0;
  }

  /**
   * Runs a step at intervals until upkeep is closed, whatever it throws. With a full heap even
   * waiting and logging can fail.
   */
  private void repeat(Duration interval, Runnable step) {
    long nanos = interval.toNanos();
    loops.execute(
        () -> {
          for (boolean stopped = false; !stopped; ) {
            try {
              step.run();
              stopped = stop.await(nanos, TimeUnit.NANOSECONDS);
            } catch (InterruptedException | RuntimeException | Error e) {
              report(e);
              LockSupport.parkNanos(nanos);
              stopped = isStopping();
            }
          }
        });
  }

  private void report(Throwable failure) {
    try {
      if (failureLog.admits()) {
        LOG.error("Upkeep failed, and goes on", failure);
      }
    } catch (RuntimeException | Error e) {
      // If the failures go on, upkeep's silence shows in its health.
    }
  }

  /** Cuts short whatever is running. The next start clears up after an interrupted rebuild. */
  @Override
  public void close() {
    stop.countDown();
    sessions.close();
    long deadline = System.nanoTime() + STOP_LIMIT.toNanos();
    try {
      // Each pool submits work to the next, so they stop in this order.
      for (ExecutorService threads : List.of(loops, visitors, rebuilds)) {
        threads.shutdown();
        if (!threads.awaitTermination(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
          LOG.warn("Upkeep has not stopped in time");
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static ExecutorService threads(int count, String name) {
    return Executors.newFixedThreadPool(
        count,
        work -> {
          Thread thread = new Thread(work, name);
          thread.setDaemon(true);
          return thread;
        });
  }
}
