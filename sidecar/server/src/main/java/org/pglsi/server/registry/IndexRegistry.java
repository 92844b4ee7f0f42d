package org.pglsi.server.registry;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.store.IndexFileException;
import org.pglsi.index.store.ManifestFile;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The indexes of one directory, each in a subdirectory named by its build id and opened on first
 * use. A build is written under another name and renamed when it is whole.
 */
public final class IndexRegistry implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(IndexRegistry.class);
  private static final String UNFINISHED = ".building";

  private final Path root;

  /**
   * Futures, so that a slow open holds up only those who want that index. Failures are not kept.
   */
  private final Map<UUID, CompletableFuture<OpenIndex>> indexes = new ConcurrentHashMap<>();

  private final Set<UUID> claimed = ConcurrentHashMap.newKeySet();

  private IndexRegistry(Path root) {
    this.root = root;
  }

  /** Removes the builds that a crash left unfinished. The caller holds the directory's lock. */
  public static IndexRegistry open(Path root) throws IOException {
    try (DirectoryStream<Path> leftovers = Files.newDirectoryStream(root, "*" + UNFINISHED)) {
      for (Path leftover : leftovers) {
        LOG.info("Removing the unfinished build {}", leftover);
        remove(leftover);
      }
    }
    return new IndexRegistry(root);
  }

  /** The index of a build, or an {@link IndexFileException}. */
  public OpenIndex get(UUID build) {
    CompletableFuture<OpenIndex> future = indexes.get(build);
    if (future == null) {
      CompletableFuture<OpenIndex> mine = new CompletableFuture<>();
      future = indexes.putIfAbsent(build, mine);
      if (future == null) {
        return load(build, mine);
      }
    }
    try {
      return future.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  private OpenIndex load(UUID build, CompletableFuture<OpenIndex> future) {
    try {
      OpenIndex index = read(build);
      future.complete(index);
      return index;
    } catch (RuntimeException | Error e) {
      indexes.remove(build, future);
      future.completeExceptionally(e);
      throw e;
    }
  }

  private OpenIndex read(UUID build) {
    Path directory = directory(build);
    try {
      return new OpenIndex(directory, SpatialIndex.open(directory, build));
    } catch (IOException e) {
      throw new UncheckedIOException("cannot open " + directory + ": " + e, e);
    } catch (IllegalArgumentException e) {
      // The checksum has passed, so a release with other kinds or options wrote this.
      throw new IndexFileException(
          IndexFileException.Fault.TOO_NEW, directory, String.valueOf(e.getMessage()));
    }
  }

  /** Reserves a build id until {@link #release}; false if it is stored or being built. */
  public boolean claim(UUID build) {
    if (!claimed.add(build)) {
      return false;
    }
    if (Files.exists(directory(build))) {
      release(build);
      return false;
    }
    return true;
  }

  public void release(UUID build) {
    claimed.remove(build);
  }

  /** Trains and durably stores a claimed build, or leaves no file of it. It uses up the entries. */
  public void build(IndexDefinition definition, Entries entries, BooleanSupplier cancelled)
      throws IOException {
    Path finished = directory(definition.buildId());
    Path written = root.resolve(definition.buildId() + UNFINISHED);
    try {
      SpatialIndex.build(written, definition, entries, cancelled).close();
      if (cancelled.getAsBoolean()) {
        throw new CancellationException("the build was cancelled");
      }
      Files.setPosixFilePermissions(written, PosixFilePermissions.fromString("rwx------"));
      written = Files.move(written, finished, StandardCopyOption.ATOMIC_MOVE);
      ManifestFile.syncDirectory(root);
    } catch (IOException | RuntimeException | Error e) {
      try {
        remove(written);
      } catch (IOException stuck) {
        LOG.warn("Cannot remove the failed build {}: {}", written, stuck.toString());
      }
      throw e;
    }
  }

  private Path directory(UUID build) {
    return root.resolve(build.toString());
  }

  private static void remove(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      try (DirectoryStream<Path> children = Files.newDirectoryStream(path)) {
        for (Path child : children) {
          remove(child);
        }
      }
    }
    Files.deleteIfExists(path);
  }

  /** Closes the open indexes. No connection may be left. */
  @Override
  public void close() throws IOException {
    for (CompletableFuture<OpenIndex> index : indexes.values()) {
      index.join().close();
    }
    indexes.clear();
  }
}
