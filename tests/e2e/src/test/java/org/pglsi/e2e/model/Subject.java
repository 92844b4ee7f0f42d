package org.pglsi.e2e.model;

import java.util.concurrent.Semaphore;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Kinds.Variant;

/**
 * A table with an index of one variant, and that index's foreign table.
 *
 * @param schemaTurn lets one client at a time change the names or the index
 */
record Subject(String table, String index, Variant variant, Semaphore schemaTurn) {
  /** A row as the ledger keeps it; the id comes first. */
  static final String ROW = "concat_ws(' ', id, location, tag, note)";

  static Subject create(Database db, int number, Variant variant) {
    Subject subject = new Subject("t" + number, "i" + number, variant, new Semaphore(1));
    db.execute(
        """
        CREATE TABLE %s (id bigint PRIMARY KEY, client int, location point, tag int, note int)
        WITH (fillfactor = 70)"""
            .formatted(subject.table));
    return subject;
  }

  String kind() {
    return variant.kind();
  }

  String label() {
    return kind() + " (" + variant.options() + ")";
  }

  /** Changes of the note are HOT, and those of the location or the tag are not. */
  String createIndex(String how, boolean smallPages) {
    return "CREATE INDEX %s %s ON %s USING %s (location) INCLUDE (id, tag) WITH (%s%s)"
        .formatted(
            how, index, table, kind(), variant.options(), smallPages ? ", page_capacity = 8" : "");
  }

  Subject renamed() {
    return new Subject(table + "_renamed", index + "_renamed", variant, schemaTurn);
  }
}
