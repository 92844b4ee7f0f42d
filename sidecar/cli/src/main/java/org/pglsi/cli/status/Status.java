package org.pglsi.cli.status;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.pglsi.cli.install.InstalledExtension;
import org.pglsi.cli.progress.RunningBuild;

/** All that {@code lsi status} tells of one database. Its components are the fields of --json. */
record Status(
    boolean ready,
    String database,
    String extensionVersion,
    SidecarState sidecar,
    List<IndexState> indexes,
    List<RunningBuild> builds) {

  static Status read(Connection connection) throws SQLException {
    InstalledExtension extension = InstalledExtension.find(connection);
    SidecarState sidecar = SidecarState.read(connection, extension.schema());
    List<IndexState> indexes = IndexState.list(connection, extension.schema());
    return new Status(
        sidecar.isWell() && indexes.stream().allMatch(IndexState::isReady),
        connection.getCatalog(),
        extension.version(),
        sidecar,
        indexes,
        RunningBuild.list(connection).stream().filter(RunningBuild::learned).toList());
  }
}
