package org.pglsi.cli.install;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The sidecar's files for one database's indexes. Only the sidecar knows where they lie. */
final class IndexFiles {
  private static final Duration PATIENCE = Duration.ofSeconds(15);
  private static final Duration POLL = Duration.ofMillis(100);

  private final Connection connection;
  private final String schema;
  private final List<String> builds;

  /** Notes the builds of the indexes that exist now. */
  IndexFiles(Connection connection, InstalledExtension extension) throws SQLException {
    this.connection = connection;
    this.schema = extension.schema();
    this.builds =
        Queries.texts(
            connection,
            ("SELECT build FROM %1$s.lsi_catalog, %1$s.lsi_index_status(index_oid, true)"
                    + " WHERE build IS NOT NULL")
                .formatted(schema));
  }

  /** Gives upkeep time to remove them, and returns the builds that may still be there. */
  List<String> awaitRemoval() throws SQLException, InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    List<String> left = new ArrayList<>(builds);
    try (PreparedStatement holds =
        connection.prepareStatement("SELECT " + schema + ".lsi_sidecar_holds(?::uuid)")) {
      while (!left.isEmpty() && System.nanoTime() - deadline < 0) {
        holds.setString(1, left.get(0));
        try (ResultSet row = holds.executeQuery()) {
          row.next();
          if (row.getBoolean(1)) {
            Thread.sleep(POLL.toMillis());
          } else if (row.wasNull()) {
            return left;
          } else {
            left.remove(0);
          }
        }
      }
    }
    return left;
  }
}
