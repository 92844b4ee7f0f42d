package org.pglsi.index;

import java.util.BitSet;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.EntrySet;

/**
 * Inserts and deletes in the journal's order. A delete names its entry by location and row id. It
 * cancels an earlier insert of that entry here, and never touches a later one.
 */
public final class Changes {
  private final Entries log;
  private final BitSet deletes = new BitSet();

  public Changes(EntryLayout layout) {
    this.log = new Entries(layout, 0);
  }

  /** Appends a copy of one entry of {@code source}. */
  public void add(Entries source, int entry, boolean delete) {
    int at = log.size();
    log.resize(at + 1);
    log.set(at, source, entry);
    deletes.set(at, delete);
  }

  /** The changes added, counting those that cancel out. */
  public int size() {
    return log.size();
  }

  public void clear() {
    log.clear();
    deletes.clear();
  }

  EntryLayout layout() {
    return log.layout();
  }

  void addAll(Changes later) {
    int start = log.size();
    log.addRange(later.log, 0, later.size());
    later.deletes.stream().forEach(entry -> deletes.set(start + entry));
  }

  /** What remains once the order is taken out. It shares no array with this list. */
  Delta net() {
    BitSet cancelled = cancelled();
    int deleted = deletes.cardinality();
    Entries gone = new Entries(log.layout(), deleted);
    Entries added = new Entries(log.layout(), log.size() - deleted);
    for (int i = cancelled.nextClearBit(0); i < log.size(); i = cancelled.nextClearBit(i + 1)) {
      (deletes.get(i) ? gone : added).addRange(log, i, i + 1);
    }
    return new Delta(gone, added);
  }

  private BitSet cancelled() {
    BitSet cancelled = new BitSet();
    if (deletes.isEmpty()) {
      return cancelled;
    }
    EntrySet inserted = new EntrySet(log);
    for (int i = 0, end = deletes.length(); i < end; i++) {
      if (!deletes.get(i)) {
        inserted.add(i);
        continue;
      }
      int insert = inserted.remove(log, i);
      if (insert >= 0) {
        cancelled.set(insert);
        cancelled.set(i);
      }
    }
    return cancelled;
  }
}
