package org.pglsi.server.registry;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.Changes;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.IndexVersion;
import org.pglsi.index.Mark;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.store.IndexFileException;
import org.pglsi.index.store.IndexFileException.Fault;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An index that all connections share. They may hold on to it, and ask {@link #usable} anew. */
public final class OpenIndex {
  private static final Logger LOG = LoggerFactory.getLogger(OpenIndex.class);

  private interface Work<T> {
    T on(SpatialIndex index) throws IOException;
  }

  private final Path directory;
  private final SpatialIndex index;
  private final Runnable onDamage;
  private volatile @Nullable IndexFileException fault;
  private volatile boolean damaged;

  OpenIndex(Path directory, SpatialIndex index, Runnable onDamage) {
    this.directory = directory;
    this.index = index;
    this.onDamage = onDamage;
  }

  /** Whether this is how the JVM reports a read of a mapped file past its end, or of a bad disk. */
  public static boolean isMapFault(Throwable failure) {
    return failure instanceof InternalError
        && String.valueOf(failure.getMessage()).contains("unsafe memory access");
  }

  public IndexDefinition definition() {
    return index.definition();
  }

  public boolean isUsable() {
    return fault == null;
  }

  boolean isDamaged() {
    return damaged;
  }

  /** The index, unless it has been found damaged or has been removed. */
  public SpatialIndex usable() {
    IndexFileException found = fault;
    if (found != null) {
      throw found;
    }
    return index;
  }

  public Mark mark() {
    return usable().current().mark();
  }

  /** Makes a new version, and is false if the index is not at {@code from}. */
  public boolean apply(Changes changes, Mark from, Mark to, BooleanSupplier cancelled)
      throws IOException {
    return guarded(index -> index.apply(changes, from, to, cancelled));
  }

  /** Makes the current version durable, and returns its mark. */
  public Mark checkpoint() throws IOException {
    return guarded(SpatialIndex::checkpoint);
  }

  public void verify(Runnable checkCancelled) throws IOException {
    guarded(
        index -> {
          index.verify(checkCancelled);
          return index;
        });
  }

  /** Retrains the index from its own pages. Its removal cancels that too. */
  public void relearn(BooleanSupplier cancelled) throws IOException {
    guarded(
        index -> {
          index.relearn(() -> !isUsable() || cancelled.getAsBoolean());
          return index;
        });
  }

  /** Brings its files to this release's format. Its removal cancels that too. */
  public void migrate(BooleanSupplier cancelled) throws IOException {
    guarded(
        index -> {
          index.migrate(() -> !isUsable() || cancelled.getAsBoolean());
          return index;
        });
  }

  /** Asks the current version something that may read its blocks. */
  public <T> T inspect(Function<IndexVersion, T> question) {
    IndexVersion version = usable().acquire();
    try {
      return question.apply(version);
    } catch (RuntimeException e) {
      throwIfUnusable(e);
      throw e;
    } finally {
      version.release();
    }
  }

  private <T> T guarded(Work<T> work) throws IOException {
    try {
      return work.on(usable());
    } catch (IOException | RuntimeException | InternalError e) {
      throwIfUnusable(e);
      throw e;
    }
  }

  /**
   * Looks at a failure of work on this index. If the files are at fault, the index is out of use
   * from now on, and is reported as in need of a rebuild.
   */
  public void throwIfUnusable(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof IndexFileException found) {
        markDamaged(found);
      } else if (cause instanceof NoSuchFileException) {
        markDamaged(new IndexFileException(Fault.MISSING, directory, "it was deleted while open"));
      } else if (isMapFault(cause)) {
        markDamaged(IndexFileException.damaged(directory, "it was cut short or cannot be read"));
      }
    }
    usable();
  }

  private synchronized void markDamaged(IndexFileException found) {
    if (fault == null) {
      fault = found;
      damaged = true;
      LOG.error("{}; the index needs a rebuild", found.getMessage());
      onDamage.run();
    }
  }

  /** Takes the index out of use for good. Open cursors keep their versions. */
  synchronized void markRemoved() {
    fault = new IndexFileException(Fault.MISSING, directory, "no index needs this build any more");
  }

  void close() throws IOException {
    index.close();
  }
}
