package org.pglsi.server.wrapper;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.IndexVersion;
import org.pglsi.index.Mark;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Filter;
import org.pglsi.index.query.RowEstimate;
import org.pglsi.index.shape.AnyBox;
import org.pglsi.index.shape.Intersection;
import org.pglsi.index.shape.Shape;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.store.IndexFileException;
import org.pglsi.server.monitor.ConnectionCounters;
import org.pglsi.server.monitor.UpkeepHealth;
import org.pglsi.server.protocol.Batch;
import org.pglsi.server.protocol.Cancellation;
import org.pglsi.server.protocol.ForeignDataWrapper;
import org.pglsi.server.protocol.Result;
import org.pglsi.server.protocol.Scan;
import org.pglsi.server.protocol.SqlError;
import org.pglsi.server.registry.IndexRegistry;
import org.pglsi.server.registry.MemoryBudget;
import org.pglsi.server.registry.OpenIndex;
import org.pglsi.server.registry.Owner;

/** One connection's view of the learned indexes: its cursors, its build and its staged changes. */
public final class IndexWrapper implements ForeignDataWrapper, AutoCloseable {
  /** The share of an index in a window that is not known yet; PostgreSQL assumes the same. */
  private static final double UNKNOWN_WINDOW_SHARE = 0.001;

  private final UUID sidecarId;
  private final IndexRegistry registry;
  private final MemoryBudget memory;
  private final UpkeepHealth health;
  private final Cancellation cancellation;
  private final ConnectionCounters counters;
  private final Cursors cursors;
  private final Upload upload;
  private @Nullable OpenIndex lastIndex;
  private @Nullable Build build;
  private @Nullable StagedChanges staged;

  /** {@code memory} is for builds and staged changes. */
  public IndexWrapper(
      UUID sidecarId,
      IndexRegistry registry,
      MemoryBudget memory,
      MemoryBudget cursorMemory,
      UpkeepHealth health,
      ConnectionCounters counters,
      Cancellation cancellation) {
    this.sidecarId = sidecarId;
    this.registry = registry;
    this.memory = memory;
    this.health = health;
    this.cancellation = cancellation;
    this.counters = counters;
    this.cursors = new Cursors(counters, cursorMemory, cancellation::check);
    this.upload = new Upload(cancellation::check);
  }

  @Override
  public RelSize getRelSize(Scan scan) {
    OpenIndex index = indexOf(scan);
    Window window = new Window(index.definition().layout().dimensions());
    scan.copyWindow(window);
    Filter filter =
        new Filter(window).set(window, shapeOf(scan, window.dimensions()), scan.keepsOdd());
    return index.inspect(
        version -> {
          RowEstimate estimate = Search.estimate(version, filter);
          return new RelSize(estimate.rows(), (double) estimate.pages(), version.mark());
        });
  }

  @Override
  public PathKeys getPathKeys(UUID build) {
    long entries = registry.get(build).usable().current().entries();
    double expected = Math.ceil(UNKNOWN_WINDOW_SHARE * (double) entries);
    return new PathKeys(entries, List.of(new PathKey(Scan.RANGE, expected)));
  }

  /** Distance is the only order that a scan can ask for, and every kind that is usable gives it. */
  @Override
  public boolean canSort(Scan scan) {
    indexOf(scan).usable();
    return true;
  }

  @Override
  public boolean canLimit(Scan scan) {
    return canSort(scan) && scan.isFullyEnforced();
  }

  @Override
  public String explain(Scan scan) {
    return indexOf(scan).usable().current().structure().describe();
  }

  @Override
  public void upload(int offset, ByteBuffer bytes) {
    upload.put(offset, bytes);
  }

  @Override
  public Result execute(int number, Scan scan, int columns, int rows) {
    cursors.close(number);
    OpenIndex index = indexOf(scan);
    Shape shape = shapeOf(scan, index.definition().layout().dimensions());
    if (scan.listsAll()) {
      registry.noteEvent(index.definition().buildId());
    }
    ScanCursor cursor =
        cursors.add(
            number, index.definition().layout(), scan.hasPolygon() ? upload.polygon() : null);
    cursor.open(index, scan, shape, columns, rows);
    return closeOrKeep(number, cursor);
  }

  @Override
  public Result fetch(int number, int rows) {
    ScanCursor cursor = cursors.get(number);
    cursor.fetch(rows);
    return closeOrKeep(number, cursor);
  }

  @Override
  public void prefetch(int number, int rows) {
    cursors.afterReply(number, rows);
  }

  @Override
  public void endScan(int number) {
    cursors.close(number);
  }

  @Override
  public List<Description> importSchema(List<UUID> builds) {
    return builds.stream().map(this::describe).toList();
  }

  @Override
  public void buildBegin(IndexDefinition definition, Owner owner, long expectedEntries) {
    abandonBuild();
    build =
        new Build(
            registry,
            memory,
            counters,
            definition,
            owner,
            expectedEntries,
            cancellation::isCancelled);
  }

  @Override
  public void buildRows(Batch rows) {
    runningBuild().add(rows);
  }

  @Override
  public long buildEnd() throws IOException {
    long entries = runningBuild().finish();
    abandonBuild();
    return entries;
  }

  @Override
  public void abandonBuild() {
    if (build != null) {
      build.close();
      build = null;
    }
  }

  @Override
  public Mark apply(UUID build, Mark before, long stampAfter, boolean more, Batch batch)
      throws IOException {
    OpenIndex index = registry.get(build);
    Entries records = batch.records(index.definition().layout());
    if (staged == null || !staged.isFor(index)) {
      dropStaged();
      staged = new StagedChanges(index, memory, index.mark());
    }
    StagedChanges changes = staged;
    if (before.position() != changes.end().position()) {
      dropStaged();
      return index.mark();
    }
    if (before.stamp() != changes.end().stamp()) {
      throw SqlError.otherHistory(build, before.position());
    }
    if (changes.add(records, stampAfter) && more) {
      return changes.end();
    }
    // Every session gains from it, so it goes on if this one merely times out or leaves.
    Mark next = changes.apply(cancellation::isWithdrawn);
    dropStaged();
    return next;
  }

  @Override
  public void dropStaged() {
    if (staged != null) {
      staged.close();
      staged = null;
    }
  }

  @Override
  public Mark checkpoint(UUID build) throws IOException {
    return registry.get(build).checkpoint();
  }

  @Override
  public void verify(UUID build) throws IOException {
    registry.get(build).verify(cancellation::check);
  }

  @Override
  public List<Sketch.Layer> sketch(UUID build) {
    return registry.get(build).inspect(version -> version.sketch(Sketch.MAX_FIGURES));
  }

  @Override
  public UUID identify() {
    return sidecarId;
  }

  @Override
  public Map<Long, String> upkeepTroubles() {
    return health.troubles();
  }

  @Override
  public void trim() {
    dropStaged();
    cursors.trimAll();
    upload.trim();
    lastIndex = null;
  }

  @Override
  public void close() {
    abandonBuild();
    dropStaged();
    cursors.closeAll();
  }

  private OpenIndex indexOf(Scan scan) {
    OpenIndex index = lastIndex;
    if (index == null || !index.isUsable() || !scan.isOf(index.definition().buildId())) {
      index = registry.get(scan.build());
      lastIndex = index;
    }
    scan.checkDimensions(index.definition().layout().dimensions());
    return index;
  }

  private @Nullable Shape shapeOf(Scan scan, int dimensions) {
    Shape boxes = scan.boxes().length == 0 ? null : AnyBox.of(scan.boxes(), dimensions);
    if (!scan.hasPolygon()) {
      return boxes;
    }
    return boxes == null ? upload.polygon() : new Intersection(boxes, upload.polygon());
  }

  private Result closeOrKeep(int number, ScanCursor cursor) {
    if (cursor.isLast()) {
      cursors.close(number);
    } else {
      cursors.keep(number);
    }
    return cursor;
  }

  private Description describe(UUID build) {
    try {
      SpatialIndex index = registry.get(build).usable();
      IndexVersion version = index.current();
      return new Usable(
          index.definition(),
          version.entries(),
          index.sizeBytes(),
          index.modelBytes(),
          version.mark());
    } catch (IndexFileException e) {
      return new Unusable(String.valueOf(e.getMessage()));
    }
  }

  private Build runningBuild() {
    if (build == null) {
      throw new SqlError(
          SqlError.NOT_IN_PREREQUISITE_STATE,
          "no build is running on this connection",
          "A build ends with its first error.",
          "");
    }
    return build;
  }
}
