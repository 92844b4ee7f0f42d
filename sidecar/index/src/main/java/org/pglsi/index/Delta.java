package org.pglsi.index;

import org.pglsi.index.data.Entries;

/** The net effect of some changes: first the deletes, then the inserts. Using it uses it up. */
record Delta(Entries deletes, Entries inserts) {
  long size() {
    return (long) deletes.size() + inserts.size();
  }
}
