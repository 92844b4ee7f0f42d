package org.pglsi.server.protocol;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.Mark;
import org.pglsi.index.spi.Sketch;
import org.pglsi.server.registry.Owner;

/**
 * What one connection can ask for, named after Multicorn's class. One thread makes all calls.
 * Whatever a method throws reaches the client as {@link SqlError#of} explains it.
 */
public interface ForeignDataWrapper {
  /** The entries that a scan is expected to match, and the pages that hold them. */
  record RelSize(double entries, double pages, Mark mark) {}

  /** An operator that the index can look up, and the entries expected for an unknown value. */
  record PathKey(int operator, double entries) {}

  /** The size of an index, and the ways into it. */
  record PathKeys(long entries, List<PathKey> keys) {}

  /** What is known of one build. */
  sealed interface Description {}

  /** An index that can be scanned. */
  record Usable(
      IndexDefinition definition, long entries, long sizeBytes, long modelBytes, Mark mark)
      implements Description {}

  /** An index that only a rebuild brings back. */
  record Unusable(String reason) implements Description {}

  RelSize getRelSize(Scan scan);

  PathKeys getPathKeys(UUID build);

  boolean canSort(Scan scan);

  boolean canLimit(Scan scan);

  String explain(Scan scan);

  /** Starts the connection's upload anew at offset 0, or appends at its end. */
  void upload(int offset, ByteBuffer bytes);

  /** Opens a cursor, in place of any with that number, and returns its first batch. */
  Result execute(int cursor, Scan scan, int columns, int rows);

  Result fetch(int cursor, int rows);

  /**
   * Follows each reply that leaves a cursor open. Unless memory is short it prepares the next
   * {@code rows}, if any. A failure is kept for {@link #fetch} to throw.
   */
  void prefetch(int cursor, int rows);

  /** Closes a cursor, if it is open. */
  void endScan(int cursor);

  List<Description> importSchema(List<UUID> builds);

  /** Starts a build, in place of any that the client left unfinished. */
  void buildBegin(IndexDefinition definition, Owner owner, long expectedEntries);

  void buildRows(Batch rows);

  /** Trains the index, makes it durable, and returns its number of entries. */
  long buildEnd() throws IOException;

  /** Drops the unfinished build, if there is one. */
  void abandonBuild();

  /**
   * Takes the journal records that follow {@code before}, and returns the mark to go on from. With
   * {@code more} they may only be staged.
   */
  Mark apply(UUID build, Mark before, long stampAfter, boolean more, Batch records)
      throws IOException;

  /** Drops the staged journal records, if there are any. */
  void dropStaged();

  /** Makes the current version durable, and returns its mark. */
  Mark checkpoint(UUID build) throws IOException;

  /** Reads all of an index, and throws if any of it is damaged. */
  void verify(UUID build) throws IOException;

  /** What an index learned, as boxes and circles. */
  List<Sketch.Layer> sketch(UUID build);

  /** The id that this sidecar drew when it started. */
  UUID identify();

  /** Why upkeep is not doing its work, by the database's OID, or by 0 for all. */
  Map<Long, String> upkeepTroubles();

  /** Lets go of what is only kept for speed. Called when the client has been quiet for a while. */
  void trim();
}
