package org.pglsi.server;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.Set;

/** A directory that only this account can enter. That is all the access control a sidecar has. */
final class PrivateDirectory {
  private static final Set<PosixFilePermission> OWNER_ONLY =
      PosixFilePermissions.fromString("rwx------");

  private PrivateDirectory() {}

  /** Creates the directory, or checks the one that is there. It never changes an existing one. */
  static void ensure(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      try {
        Files.createDirectories(directory, PosixFilePermissions.asFileAttribute(OWNER_ONLY));
      } catch (IOException e) {
        throw new IOException(
            "cannot create directory %s (%s); choose a place that this account can write to"
                .formatted(directory, e),
            e);
      }
    }
    PosixFileAttributes found = Files.readAttributes(directory, PosixFileAttributes.class);
    UserPrincipal self = thisAccount();
    if (!found.owner().equals(self)) {
      throw new IOException(
          ("directory %s belongs to %s, but the sidecar runs as %s; run it as the account of the"
                  + " PostgreSQL server, and give the directory to that account with chown")
              .formatted(directory, found.owner().getName(), self.getName()));
    }
    if (!found.permissions().equals(OWNER_ONLY)) {
      throw new IOException(
          ("directory %s has mode %s, but its owner alone must have access; run chmod 700 on it,"
                  + " or choose a new directory")
              .formatted(directory, PosixFilePermissions.toString(found.permissions())));
    }
  }

  /** The owner of a new file: unlike {@code user.name}, this works for an account with no name. */
  private static UserPrincipal thisAccount() throws IOException {
    Path probe = Files.createTempFile("lsi-", ".owner");
    try {
      return Files.getOwner(probe);
    } finally {
      Files.delete(probe);
    }
  }
}
