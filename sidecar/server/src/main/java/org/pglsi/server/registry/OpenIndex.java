package org.pglsi.server.registry;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.store.IndexFileException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An index that all connections share. They may hold on to it, and ask {@link #usable} anew. */
public final class OpenIndex {
  private static final Logger LOG = LoggerFactory.getLogger(OpenIndex.class);

  private final Path directory;
  private final SpatialIndex index;
  private volatile @Nullable IndexFileException damage;

  OpenIndex(Path directory, SpatialIndex index) {
    this.directory = directory;
    this.index = index;
  }

  public Path directory() {
    return directory;
  }

  public IndexDefinition definition() {
    return index.definition();
  }

  /** The index, unless a query has found it damaged. */
  public SpatialIndex usable() {
    IndexFileException found = damage;
    if (found != null) {
      throw found;
    }
    return index;
  }

  /** Takes the index out of use, so that it is reported as in need of a rebuild from now on. */
  public synchronized void markDamaged(IndexFileException found) {
    if (damage == null) {
      damage = found;
      LOG.error("{}; rebuild the index", found.getMessage());
    }
  }

  void close() throws IOException {
    index.close();
  }
}
