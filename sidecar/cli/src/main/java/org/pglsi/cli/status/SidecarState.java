package org.pglsi.cli.status;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.pglsi.server.jdbc.Sql;

/**
 * The sidecar as the server finds it: its version, and what is wrong. With a version, the reason
 * tells why upkeep is not doing its work in this database.
 */
record SidecarState(String state, @Nullable String version, @Nullable String reason) {
  static SidecarState read(Connection connection, String schema) throws SQLException {
    String query = "SELECT version, reason FROM " + schema + ".lsi_sidecar()";
    return new Sql(connection).rowsAsWritten(query, SidecarState::of).get(0);
  }

  private static SidecarState of(ResultSet row) throws SQLException {
    String version = row.getString(1);
    return new SidecarState(version == null ? "unreachable" : "running", version, row.getString(2));
  }

  boolean isRunning() {
    return version != null;
  }

  boolean isWell() {
    return isRunning() && reason == null;
  }

  String sentence() {
    return isRunning()
        ? "The sidecar answers. It is version "
            + version
            + (isWell() ? "." : ", but " + reason + ".")
        : "The sidecar does not answer: " + reason + ".";
  }
}
