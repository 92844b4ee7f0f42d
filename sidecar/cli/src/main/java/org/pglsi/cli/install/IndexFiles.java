package org.pglsi.cli.install;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.pglsi.server.jdbc.Sql;

/** The sidecar's files for one database's indexes. Only the sidecar knows where they lie. */
final class IndexFiles {
  private static final Duration PATIENCE = Duration.ofSeconds(15);
  private static final Duration POLL = Duration.ofMillis(100);

  private final Sql sql;
  private final String schema;
  private final List<String> builds;

  /** Notes the builds of the indexes that exist now. */
  IndexFiles(Connection connection, InstalledExtension extension) throws SQLException {
    this.sql = new Sql(connection);
    this.schema = extension.schema();
    this.builds =
        sql.texts(
            ("SELECT build FROM %1$s.lsi_catalog, %1$s.lsi_index_status(index_oid, true)"
                    + " WHERE build IS NOT NULL")
                .formatted(schema));
  }

  /** Gives upkeep time to remove them, and returns the builds that may still be there. */
  List<String> awaitRemoval() throws SQLException, InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    List<String> left = new ArrayList<>(builds);
    String query = "SELECT " + schema + ".lsi_sidecar_holds(?::uuid)";
    while (!left.isEmpty() && System.nanoTime() - deadline < 0) {
      Optional<Boolean> held =
          sql.rows(query, row -> Optional.ofNullable(row.getObject(1, Boolean.class)), left.get(0))
              .get(0);
      if (held.isEmpty()) {
        return left;
      } else if (held.get()) {
        Thread.sleep(POLL.toMillis());
      } else {
        left.remove(0);
      }
    }
    return left;
  }
}
