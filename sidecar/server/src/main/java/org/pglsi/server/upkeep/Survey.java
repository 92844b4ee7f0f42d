package org.pglsi.server.upkeep;

import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.pglsi.server.registry.Owner;
import org.pglsi.server.registry.StoredBuild;

/**
 * The learned indexes of one database, as {@code lsi_survey()} gives them.
 *
 * @param schema the extension's, quoted; null if the database does not have it
 * @param hasLog whether {@code lsi install} has made the table for upkeep's log
 */
record Survey(@Nullable String schema, boolean hasLog, List<Index> indexes) {
  /** One index. Its name is quoted, with its schema. */
  record Index(
      long oid,
      String name,
      long relfilenode,
      @Nullable UUID build,
      String state,
      boolean valid,
      long pending,
      long journalEntries,
      String reason) {
    boolean isReady() {
      return state.equals("ready");
    }

    boolean isBusy() {
      return state.equals("busy");
    }

    boolean wantsRebuild() {
      return valid && state.equals("needs_rebuild");
    }

    /** Whether it may be in use with any build at all. */
    boolean isUnreadable() {
      return isBusy() || state.equals("temporary");
    }

    /** Whether it may have a build that the survey could not read. */
    boolean hidesBuild() {
      return build == null && !isReady() && !state.equals("needs_rebuild");
    }
  }

  boolean lists(UUID build) {
    return indexes.stream().anyMatch(index -> build.equals(index.build()));
  }

  /**
   * Whether no index can need a build again, given that its transaction was over before this
   * survey. {@code siblings} are the builds of the same database.
   */
  boolean rulesOut(StoredBuild build, Owner owner, List<StoredBuild> siblings) {
    if (lists(build.id()) || indexes.stream().anyMatch(Index::isBusy)) {
      return false;
    }
    boolean couldBeHidden =
        indexes.stream()
            .anyMatch(index -> index.hidesBuild() && index.relfilenode() == owner.relfilenode());
    // A temporary index is rebuilt in place, with no way back, as by ON COMMIT DELETE ROWS.
    return !couldBeHidden
        || (owner.temporary()
            && siblings.stream().anyMatch(other -> replaces(other, build, owner)));
  }

  private static boolean replaces(StoredBuild other, StoredBuild build, Owner owner) {
    Owner its = other.owner();
    return its != null
        && its.temporary()
        && its.relfilenode() == owner.relfilenode()
        && other.sequence() > build.sequence();
  }
}
