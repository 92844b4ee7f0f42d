package org.pglsi.server.registry;

import java.io.IOException;
import java.nio.file.Path;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A finished build's directory, as its file {@code owner} describes it.
 *
 * @param owner null if that file is missing, damaged or of another version
 * @param sequence higher for a later build in the same index directory
 */
public record StoredBuild(UUID id, @Nullable Owner owner, long sequence) {
  private static final String NAME = "owner";
  private static final NumberFile FORMAT = new NumberFile("LSIOWNER", 1);

  static StoredBuild read(Path directory, UUID id) {
    long[] fields = FORMAT.read(directory.resolve(NAME)).orElse(new long[0]);
    if (fields.length != 7 || !id.equals(new UUID(fields[0], fields[1]))) {
      return new StoredBuild(id, null, 0);
    }
    return new StoredBuild(
        id, new Owner(fields[2], fields[3], fields[4] != 0, fields[5]), fields[6]);
  }

  static StoredBuild write(Path directory, UUID id, Owner owner, long sequence) throws IOException {
    FORMAT.write(
        directory.resolve(NAME),
        id.getMostSignificantBits(),
        id.getLeastSignificantBits(),
        owner.database(),
        owner.relfilenode(),
        owner.temporary() ? 1 : 0,
        owner.transaction(),
        sequence);
    return new StoredBuild(id, owner, sequence);
  }

  public boolean belongsTo(long database) {
    return owner != null && owner.database() == database;
  }
}
