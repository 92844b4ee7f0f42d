package org.pglsi.server.upkeep;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.pglsi.server.jdbc.Sql;
import org.pglsi.server.registry.NumberFile;

/**
 * The durable record of one REINDEX CONCURRENTLY, written before it starts. PostgreSQL does not
 * record who left an invalid index behind, so after a crash this file is what tells upkeep's
 * leftovers from a user's.
 */
final class RebuildIntent {
  private static final String PREFIX = "rebuild-";
  private static final NumberFile FORMAT = new NumberFile("LSIREIDX", 1);
  private static final int FIXED_FIELDS = 3;

  /**
   * Finds the first copy of the index to appear on its table, before or after REINDEX swaps their
   * names.
   */
  private static final String COPY =
      """
      SELECT c.oid::bigint
      FROM pg_index old JOIN pg_class o ON o.oid = old.indexrelid
        JOIN pg_index i ON i.indrelid = old.indrelid AND i.indkey = old.indkey
        JOIN pg_class c ON c.oid = i.indexrelid AND c.relam = o.relam
      WHERE o.oid = ?::bigint::oid AND c.oid::bigint <> ALL (?::bigint[])
        AND CASE WHEN i.indisvalid THEN NOT old.indisvalid
            ELSE c.relname ~ '_ccnew[0-9]*$'
              AND starts_with(o.relname, regexp_replace(c.relname, '_ccnew[0-9]*$', '')) END
      ORDER BY c.oid LIMIT 1
      """;

  /** Finds the invalid index to drop: the copy if it never became valid, or else the original. */
  private static final String LEFTOVER =
      """
      SELECT i.indexrelid::bigint, i.indexrelid::regclass::text
      FROM pg_index copy, pg_index i JOIN pg_class c ON c.oid = i.indexrelid
      WHERE copy.indexrelid = ?::bigint::oid AND NOT i.indisvalid
        AND CASE WHEN copy.indisvalid
            THEN i.indexrelid = ?::bigint::oid AND c.relname ~ '_ccold[0-9]*$'
            ELSE i.indexrelid = copy.indexrelid AND c.relname ~ '_ccnew[0-9]*$' END
      """;

  /** An invalid index, with its quoted name. */
  record Leftover(long oid, String name) {}

  private final Path file;
  private final long database;
  private final long index;

  /** The OIDs of the table's indexes before the rebuild. */
  private final long[] earlier;

  /** The OID of the rebuild's new index, or 0 until it has been seen. */
  private long copy;

  private boolean discarded;

  private RebuildIntent(Path file, long database, long index, long copy, long[] earlier) {
    this.file = file;
    this.database = database;
    this.index = index;
    this.copy = copy;
    this.earlier = earlier;
  }

  static RebuildIntent write(Sql sql, Path directory, long database, long index)
      throws SQLException, IOException {
    long[] earlier =
        sql
            .rows(
                "SELECT indexrelid::bigint FROM pg_index WHERE indrelid ="
                    + " (SELECT indrelid FROM pg_index WHERE indexrelid = ?::bigint::oid)",
                row -> row.getLong(1),
                index)
            .stream()
            .mapToLong(Long::longValue)
            .toArray();
    Path file = directory.resolve(PREFIX + database + "-" + index);
    RebuildIntent intent = new RebuildIntent(file, database, index, 0, earlier);
    intent.store();
    return intent;
  }

  /** The intents that an earlier sidecar left. A damaged file proves nothing, and is deleted. */
  static List<RebuildIntent> readAll(Path directory) throws IOException {
    List<RebuildIntent> intents = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, PREFIX + "[0-9]*")) {
      for (Path file : files) {
        long[] fields = FORMAT.read(file).orElse(new long[0]);
        if (fields.length < FIXED_FIELDS) {
          Files.delete(file);
        } else {
          long[] earlier = Arrays.copyOfRange(fields, FIXED_FIELDS, fields.length);
          intents.add(new RebuildIntent(file, fields[0], fields[1], fields[2], earlier));
        }
      }
    }
    return intents;
  }

  long database() {
    return database;
  }

  long index() {
    return index;
  }

  /** Records the new index as soon as it appears, so that no later one is taken for it. */
  synchronized void lookForCopy(Sql sql) throws SQLException, IOException {
    if (copy == 0 && !discarded) {
      for (long found : sql.rows(COPY, row -> row.getLong(1), index, earlier)) {
        copy = found;
        store();
      }
    }
  }

  /** The invalid indexes that the rebuild left: one at most. */
  synchronized List<Leftover> leftovers(Sql sql) throws SQLException, IOException {
    lookForCopy(sql);
    return sql.rows(LEFTOVER, row -> new Leftover(row.getLong(1), row.getString(2)), copy, index);
  }

  synchronized void discard() throws IOException {
    discarded = true;
    Files.deleteIfExists(file);
  }

  private void store() throws IOException {
    FORMAT.write(
        file,
        LongStream.concat(LongStream.of(database, index, copy), LongStream.of(earlier)).toArray());
  }
}
