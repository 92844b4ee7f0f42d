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
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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

  /** The suffix of a build's directory while it is being written or removed. */
  static final String UNFINISHED = ".building";

  private static final Pattern BUILD_ID =
      Pattern.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}");
  private static final int MAX_UNOPENED = 4096;

  private final Path root;

  /**
   * The open indexes. They are futures, so that a slow open holds up only the connections that want
   * that index. Failures are not kept.
   */
  private final Map<UUID, CompletableFuture<OpenIndex>> indexes = new ConcurrentHashMap<>();

  private final Set<UUID> claimed = ConcurrentHashMap.newKeySet();
  private final Map<UUID, StoredBuild> stored = new ConcurrentHashMap<>();
  private final AtomicLong lastSequence = new AtomicLong();
  private final Map<Long, Long> events = new ConcurrentHashMap<>();

  /** Builds that could not be opened, so that asking again for one is no new event. */
  private final Set<UUID> unopened = ConcurrentHashMap.newKeySet();

  private IndexRegistry(Path root) {
    this.root = root;
  }

  /** Removes the builds that a crash left unfinished. The caller holds the directory's lock. */
  public static IndexRegistry open(Path root) throws IOException {
    try (DirectoryStream<Path> leftovers = Files.newDirectoryStream(root, "*" + UNFINISHED)) {
      for (Path leftover : leftovers) {
        LOG.info("Removing the unfinished build {}", leftover);
        delete(leftover);
      }
    }
    IndexRegistry registry = new IndexRegistry(root);
    registry.rescan();
    return registry;
  }

  /** Learns of the directories that something else has put here or taken away. */
  public synchronized void rescan() throws IOException {
    stored.keySet().removeIf(build -> Files.notExists(directory(build)));
    try (DirectoryStream<Path> children = Files.newDirectoryStream(root)) {
      for (Path child : children) {
        String name = child.getFileName().toString();
        if (BUILD_ID.matcher(name).matches()) {
          StoredBuild build =
              stored.compute(
                  UUID.fromString(name),
                  (id, known) ->
                      known == null || known.owner() == null ? StoredBuild.read(child, id) : known);
          lastSequence.accumulateAndGet(build.sequence(), Math::max);
        }
      }
    }
  }

  /** The finished builds, open or not. */
  public List<StoredBuild> stored() {
    return List.copyOf(stored.values());
  }

  /** The indexes that are open and usable. */
  public List<OpenIndex> opened() {
    return loaded().filter(OpenIndex::isUsable).toList();
  }

  /** How many open indexes have been found damaged. */
  public long damaged() {
    return loaded().filter(OpenIndex::isDamaged).count();
  }

  private Stream<OpenIndex> loaded() {
    return indexes.values().stream()
        .filter(future -> future.isDone() && !future.isCompletedExceptionally())
        .map(CompletableFuture::join);
  }

  /**
   * How often something has happened that upkeep should look into, by the database's OID, or by 0
   * where that is unknown. A build that is finished counts, and one that is first found unusable.
   */
  public Map<Long, Long> events() {
    return Map.copyOf(events);
  }

  /** Counts one of the {@link #events} for a build's database. */
  public void noteEvent(UUID build) {
    StoredBuild known = stored.get(build);
    Owner owner = known == null ? null : known.owner();
    events.merge(owner == null ? 0 : owner.database(), 1L, Long::sum);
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
      if (unopened.size() > MAX_UNOPENED) {
        unopened.clear();
      }
      if (unopened.add(build)) {
        noteEvent(build);
      }
      throw e;
    }
  }

  private OpenIndex read(UUID build) {
    Path directory = directory(build);
    try {
      return new OpenIndex(directory, SpatialIndex.open(directory, build), () -> noteEvent(build));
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
  public void build(
      IndexDefinition definition, Owner owner, Entries entries, BooleanSupplier cancelled)
      throws IOException {
    Path finished = directory(definition.buildId());
    Path written = root.resolve(definition.buildId() + UNFINISHED);
    try {
      SpatialIndex.build(written, definition, entries, cancelled).close();
      if (cancelled.getAsBoolean()) {
        throw new CancellationException("the build was cancelled");
      }
      StoredBuild build =
          StoredBuild.write(written, definition.buildId(), owner, lastSequence.incrementAndGet());
      Files.setPosixFilePermissions(written, PosixFilePermissions.fromString("rwx------"));
      written = Files.move(written, finished, StandardCopyOption.ATOMIC_MOVE);
      ManifestFile.syncDirectory(root);
      stored.put(build.id(), build);
      noteEvent(build.id());
    } catch (IOException | RuntimeException | Error e) {
      try {
        delete(written);
      } catch (IOException stuck) {
        LOG.warn("Cannot remove the failed build {}: {}", written, stuck.toString());
      }
      throw e;
    }
  }

  /** Removes a build's files, and is false if they are gone already. Open cursors read on. */
  public boolean remove(UUID build) throws IOException {
    Path doomed = root.resolve(build + UNFINISHED);
    opened().stream()
        .filter(index -> index.definition().buildId().equals(build))
        .forEach(OpenIndex::markRemoved);
    boolean found = takeAway(build, doomed);
    // An open that has begun is in the map, and a later one finds no directory.
    CompletableFuture<OpenIndex> future = indexes.remove(build);
    OpenIndex index = future == null ? null : future.exceptionally(failure -> null).join();
    if (index != null) {
      index.markRemoved();
      index.close();
    }
    delete(doomed);
    return found;
  }

  private synchronized boolean takeAway(UUID build, Path doomed) throws IOException {
    boolean found = Files.exists(directory(build), LinkOption.NOFOLLOW_LINKS);
    if (found) {
      Files.move(directory(build), doomed, StandardCopyOption.ATOMIC_MOVE);
    }
    stored.remove(build);
    return found;
  }

  private Path directory(UUID build) {
    return root.resolve(build.toString());
  }

  private static void delete(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      try (DirectoryStream<Path> children = Files.newDirectoryStream(path)) {
        for (Path child : children) {
          delete(child);
        }
      }
    }
    Files.deleteIfExists(path);
  }

  /** Checkpoints and closes the open indexes. No connection may be left. */
  @Override
  public void close() throws IOException {
    for (OpenIndex index : opened()) {
      try {
        index.checkpoint();
      } catch (IOException | RuntimeException e) {
        // Nothing is lost: the journal reaches back to the last checkpoint.
        LOG.warn("Cannot checkpoint {}: {}", index.definition().buildId(), e.toString());
      }
    }
    for (CompletableFuture<OpenIndex> index : indexes.values()) {
      index.join().close();
    }
    indexes.clear();
  }
}
