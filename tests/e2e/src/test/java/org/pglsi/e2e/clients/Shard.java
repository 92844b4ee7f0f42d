package org.pglsi.e2e.clients;

import java.util.Arrays;
import java.util.Map;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Sandbox;

/** A server with its own sidecar that holds one region of the table {@code places}. */
final class Shard implements AutoCloseable {
  /** The server's own counts of how the table has been read. */
  record Reads(long indexScans, long indexEntries, long sequentialScans) {
    Reads since(Reads before) {
      return new Reads(
          indexScans - before.indexScans,
          indexEntries - before.indexEntries,
          sequentialScans - before.sequentialScans);
    }
  }

  final String region;
  final Sandbox sandbox = Sandbox.create("autovacuum=off");
  private final Database db = sandbox.defaultDatabase();

  Shard(String region) {
    this.region = region;
    db.execute("CREATE TABLE places (id int, region text, name text, location point)");
  }

  /** Makes it a partition of the coordinator's table, with the options of docs/sharding.md. */
  void attachTo(Database coordinator) {
    Map<String, String> env = db.environment();
    coordinator.execute(
        """
        CREATE SERVER %s FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '%s', port '%s',
          dbname '%s', use_remote_estimate 'true', async_capable 'true', batch_size '1000')"""
            .formatted(region, env.get("PGHOST"), env.get("PGPORT"), db.name()),
        "CREATE USER MAPPING FOR CURRENT_USER SERVER %s OPTIONS (user '%s', password '%s')"
            .formatted(region, env.get("PGUSER"), env.get("PGPASSWORD")),
        """
        CREATE FOREIGN TABLE places_%1$s PARTITION OF places FOR VALUES IN ('%1$s')
        SERVER %1$s OPTIONS (table_name 'places')"""
            .formatted(region));
  }

  /** Leaves the table with one index, of this kind. */
  void index(String kind) {
    db.execute(
        "DROP INDEX IF EXISTS learned",
        "CREATE INDEX learned ON places USING " + kind + " (location) INCLUDE (id)",
        "VACUUM ANALYZE places",
        // The build's own sequential scan must not be reported later, as if a query had made it.
        "SELECT pg_stat_force_next_flush()");
  }

  /** A backend reports its counts when it ends, and otherwise up to seconds late. */
  Reads reads() {
    long[] counts =
        Arrays.stream(
                db.value(
                        """
                        SELECT i.idx_scan, i.idx_tup_read, t.seq_scan
                        FROM pg_stat_user_indexes i JOIN pg_stat_user_tables t USING (relid)
                        WHERE indexrelname = 'learned'""")
                    .split("\\|", -1))
            .mapToLong(Long::parseLong)
            .toArray();
    return new Reads(counts[0], counts[1], counts[2]);
  }

  @Override
  public void close() {
    db.close();
    sandbox.close();
  }
}
