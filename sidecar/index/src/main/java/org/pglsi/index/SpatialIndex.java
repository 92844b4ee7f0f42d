package org.pglsi.index;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.TrainingMemory;
import org.pglsi.index.spi.BlockStructure;
import org.pglsi.index.store.ManifestFile;

/**
 * An index of any kind in its own directory, which only one instance may have open. A {@link
 * Search} queries a pinned version of it. Any thread may call any method, and readers take no lock.
 * Applies take turns, and go on beside a checkpoint or a relearning.
 *
 * <p>A thread must not be interrupted in here, because Java then closes the page file.
 */
public final class SpatialIndex implements Closeable {
  /** After this long without a change, a load counts as finished. */
  private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(30);

  /** Relearning replays a longer backlog than this without holding applies up, a few times. */
  private static final int SHORT_BACKLOG = 4096;

  private static final int UNLOCKED_REPLAYS = 4;

  private final IndexDirectory directory;

  // Locks, in the order in which they are taken.
  private final Object relearning = new Object();
  private final Object checkpointing = new Object();
  private final Object writing = new Object();

  /** Holds one pin. Set under {@link #writing}. */
  private volatile IndexVersion current;

  /** The version of the last checkpoint. Set under both {@link #checkpointing} and writing. */
  private volatile IndexVersion durable;

  /**
   * The versions that a restart could find, each with a pin that keeps its pages from reuse: the
   * durable one, and any whose checkpoint is running or failed halfway. Changed under both locks.
   */
  private final List<IndexVersion> restartable = new ArrayList<>();

  /** The changes that a running relearning has yet to replay. Under {@link #writing}. */
  private @Nullable Changes backlog;

  private volatile long manifestBytes;
  private volatile long changedAt = System.nanoTime();
  private volatile boolean closed;

  private SpatialIndex(IndexDirectory directory, IndexVersion version, long manifestBytes) {
    this.directory = directory;
    this.current = version;
    this.durable = version;
    this.manifestBytes = manifestBytes;
    restartable.add(acquire());
  }

  /** Trains an index and stores it durably in a new directory. It uses {@code entries} up. */
  public static SpatialIndex build(
      Path path, IndexDefinition definition, Entries entries, BooleanSupplier cancelled)
      throws IOException {
    Files.createDirectory(path);
    IndexDirectory directory = new IndexDirectory(path, definition, 0);
    IndexVersion version = directory.train(entries, Mark.START, cancelled);
    try {
      int bytes = directory.prepare(version, false);
      directory.commit();
      ManifestFile.syncDirectory(path.resolve(".."));
      return new SpatialIndex(directory, version, bytes);
    } catch (IOException | RuntimeException | Error e) {
      version.release();
      throw e;
    }
  }

  /** Opens an index at its last checkpoint, or throws an {@code IndexFileException}. */
  public static SpatialIndex open(Path path, UUID buildId) throws IOException {
    IndexDirectory.Opened opened = IndexDirectory.open(path, buildId);
    return new SpatialIndex(opened.directory(), opened.version(), opened.manifestBytes());
  }

  public IndexDefinition definition() {
    return directory.definition();
  }

  /**
   * The current version, unpinned. Its mark, totals, bounds and description are always safe to use.
   * While another thread changes or closes the index, reading its other models can throw, and
   * reading its pages can crash the JVM: use {@link #acquire}.
   */
  public IndexVersion current() {
    return current;
  }

  /** The current version, pinned until its {@link IndexVersion#release}. */
  public IndexVersion acquire() {
    while (true) {
      requireOpen();
      IndexVersion version = current;
      if (version.snapshot.tryPin()) {
        return version;
      }
    }
  }

  /**
   * Applies changes and moves the mark, or returns false if the index is not at {@code from}. A
   * failure changes nothing. {@code changes} is left as it is, and a delete that finds no entry is
   * ignored. Nothing is durable before the next checkpoint.
   */
  public boolean apply(Changes changes, Mark from, Mark to) throws IOException {
    return apply(changes, from, to, () -> false);
  }

  /**
   * As {@link #apply(Changes, Mark, Mark)}. A cancel ends it with a {@link CancellationException}.
   */
  public boolean apply(Changes changes, Mark from, Mark to, BooleanSupplier cancelled)
      throws IOException {
    if (!changes.layout().equals(definition().layout())) {
      throw new IllegalArgumentException(
          "the changes have " + changes.layout() + ", and the index " + definition().layout());
    }
    synchronized (writing) {
      requireOpen();
      IndexVersion base = current;
      if (!base.mark().equals(from)) {
        return false;
      }
      if (changes.size() == 0 && to.equals(from)) {
        return true;
      }
      // A failure from here on costs a relearning its backlog, which makes it give up.
      Changes waiting = backlog;
      backlog = null;
      if (waiting != null) {
        waiting.addAll(changes);
      }
      publish(Successor.of(directory, base, changes, to, () -> closed || cancelled.getAsBoolean()));
      backlog = current.generation == base.generation ? waiting : null;
      if (changes.size() > 0) {
        changedAt = System.nanoTime();
      }
      return true;
    }
  }

  private void publish(IndexVersion next) {
    IndexVersion old = current;
    current = next;
    letGo(old);
  }

  /** Drops a pin, and the page file's name if only readers still need the file. */
  private void letGo(IndexVersion version) {
    boolean needed = !closed && version.generation == current.generation;
    for (IndexVersion kept : restartable) {
      needed |= version.generation == kept.generation;
    }
    if (!needed) {
      version.file.unlink();
    }
    version.release();
  }

  /** Makes the current version the one that a restart finds, and returns its mark. */
  public Mark checkpoint() throws IOException {
    synchronized (checkpointing) {
      IndexVersion version;
      synchronized (writing) {
        requireOpen();
        if (current == durable) {
          return durable.mark();
        }
        version = acquire();
        restartable.add(version);
      }
      int bytes;
      try {
        bytes = directory.prepare(version, version.generation != durable.generation);
      } catch (IOException | RuntimeException | Error e) {
        synchronized (writing) {
          letGo(restartable.remove(restartable.size() - 1));
        }
        throw e;
      }
      directory.commit();
      synchronized (writing) {
        durable = version;
        manifestBytes = bytes;
        while (restartable.size() > 1) {
          letGo(restartable.remove(0));
        }
      }
      return version.mark();
    }
  }

  /** The mark of the last checkpoint. */
  public Mark durableMark() {
    return durable.mark();
  }

  /** Whether the index has drifted from its models, or its file is much larger than its pages. */
  public boolean wantsRelearning() {
    IndexVersion version = current;
    return version.contents.drift.wantsRelearning(
        version.snapshot.fileBytes(),
        version.snapshot.liveBytes(),
        System.nanoTime() - changedAt > QUIET_NANOS);
  }

  /** Whether a restart would find a page file of an older format, which {@link #migrate} ends. */
  public boolean wantsMigration() {
    return !durable.file.isCurrent();
  }

  /** Roughly the heap that {@link #migrate} needs. */
  public long migrationBytes() {
    return current.structure instanceof BlockStructure ? 2 * modelBytes() : relearnBytes();
  }

  /** Roughly the heap that {@link #relearn} needs. */
  public long relearnBytes() {
    return TrainingMemory.bytes(definition().layout(), current.entries());
  }

  /**
   * Trains new models on the index's own entries, swaps them in and checkpoints. It keeps the mark.
   * If an apply meanwhile retrains the index or fails, this only checkpoints. A cancel or a close
   * ends it with a {@link CancellationException}.
   */
  public void relearn(BooleanSupplier cancelled) throws IOException {
    replaceFile(true, cancelled);
  }

  /**
   * As {@link #relearn}, but it keeps the models and copies the pages, a few at a time, into this
   * release's format. Only a kind without blocks, whose models are closed to it, is trained again.
   */
  public void migrate(BooleanSupplier cancelled) throws IOException {
    if (current.file.isCurrent()) {
      checkpoint();
    } else {
      replaceFile(false, cancelled);
    }
  }

  private void replaceFile(boolean retrain, BooleanSupplier cancelled) throws IOException {
    synchronized (relearning) {
      BooleanSupplier stopped = () -> closed || cancelled.getAsBoolean();
      try {
        catchUpAndSwap(copy(retrain, stopped), stopped);
      } finally {
        synchronized (writing) {
          backlog = null;
        }
      }
      if (closed) {
        throw new CancellationException("the index was closed");
      }
      checkpoint();
    }
  }

  private IndexVersion copy(boolean retrain, BooleanSupplier stopped) throws IOException {
    Delta none = new Changes(definition().layout()).net();
    IndexVersion base;
    synchronized (writing) {
      backlog = new Changes(definition().layout());
      base = acquire();
    }
    try {
      return retrain || !directory.canMigrate(base)
          ? Successor.retrained(directory, base, none, base.mark(), stopped)
          : directory.migrate(base, stopped);
    } finally {
      base.release();
    }
  }

  private void catchUpAndSwap(IndexVersion trained, BooleanSupplier stopped) throws IOException {
    IndexVersion fresh = trained;
    boolean swapped = false;
    try {
      for (int round = 0; ; round++) {
        Changes missed;
        synchronized (writing) {
          missed = backlog;
          if (missed == null) {
            return;
          }
          if (missed.size() <= SHORT_BACKLOG || round == UNLOCKED_REPLAYS) {
            fresh = replay(fresh, missed, stopped);
            swapped = true;
            publish(fresh);
            return;
          }
          backlog = new Changes(definition().layout());
        }
        fresh = replay(fresh, missed, stopped);
      }
    } finally {
      if (!swapped) {
        fresh.file.unlink();
        fresh.release();
      }
    }
  }

  /** The last replay runs under the lock, so the mark that it takes is the right one. */
  private IndexVersion replay(IndexVersion fresh, Changes missed, BooleanSupplier stopped)
      throws IOException {
    IndexVersion next = Successor.of(directory, fresh, missed, current.mark(), stopped);
    if (next.generation != fresh.generation) {
      fresh.file.unlink();
    }
    fresh.release();
    return next;
  }

  /**
   * Checks the manifest on disk and the pages that it names, and of the current version every page,
   * box and entry. It throws an {@code IndexFileException} for the first fault.
   */
  public void verify() throws IOException {
    verify(() -> {});
  }

  /** As {@link #verify()}. {@code checkCancelled} runs for each page, and ends it by throwing. */
  public void verify(Runnable checkCancelled) throws IOException {
    IndexVersion version = acquire();
    try {
      synchronized (checkpointing) {
        requireOpen();
        directory.verifyManifest(restartable);
        directory.verifyPageFile(durable);
        if (durable != version) {
          new Verifier(durable, checkCancelled).verify(false);
        }
        synchronized (writing) {
          directory.verifyPageFile(current);
        }
      }
      new Verifier(version, checkCancelled).verify(true);
    } finally {
      version.release();
    }
  }

  /** The size of the models and page lists: the last manifest, and the current version's blocks. */
  public long modelBytes() {
    return manifestBytes + current.snapshot.blockBytes();
  }

  /** The size of the manifest and of the current page file, with its free space. */
  public long sizeBytes() {
    return manifestBytes + current.snapshot.fileBytes();
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("index build " + definition().buildId() + " is closed");
    }
  }

  /**
   * Stops work in progress and waits for it, and forgets what no checkpoint holds. Pinned versions
   * stay readable: a file is unmapped when the last of them is released.
   */
  @Override
  public void close() throws IOException {
    closed = true;
    synchronized (relearning) {
      synchronized (checkpointing) {
        synchronized (writing) {
          if (!restartable.isEmpty()) {
            letGo(current);
            restartable.forEach(IndexVersion::release);
            restartable.clear();
          }
        }
      }
    }
  }
}
