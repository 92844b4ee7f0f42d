package org.pglsi.index.data;

/**
 * Some entries of one list, found by identity: the row id and the location. An open-addressed table
 * of positions, so any number of entries may share a location.
 */
public final class EntrySet {
  private static final int FREE = 0;
  private static final int REMOVED = -1;

  private final Entries members;

  /** Positions in {@link #members}, plus one. */
  private final int[] slots;

  /** An empty set that has room for each of {@code members} once. */
  public EntrySet(Entries members) {
    this.members = members;
    this.slots = new int[Math.multiplyExact(4, Integer.highestOneBit(members.size() | 1))];
  }

  public static EntrySet of(Entries members) {
    EntrySet set = new EntrySet(members);
    for (int member = 0; member < members.size(); member++) {
      set.add(member);
    }
    return set;
  }

  public void add(int member) {
    slots[slotOf(members, member)] = member + 1;
  }

  public boolean contains(Entries source, int entry) {
    return slots[slotOf(source, entry)] != FREE;
  }

  /** Removes the member that equals an entry, and returns its position, or −1 if none does. */
  public int remove(Entries source, int entry) {
    int slot = slotOf(source, entry);
    int member = slots[slot] - 1;
    if (member >= 0) {
      slots[slot] = REMOVED;
    }
    return member;
  }

  /** Takes the members out of {@code entries}, keeps the rest in order, and says how many went. */
  public int removeFrom(Entries entries) {
    int size = entries.size();
    int kept = 0;
    for (int entry = 0; entry < size; entry++) {
      if (!contains(entries, entry)) {
        if (kept < entry) {
          entries.set(kept, entries, entry);
        }
        kept++;
      }
    }
    entries.resize(kept);
    return size - kept;
  }

  private int slotOf(Entries source, int entry) {
    int mask = slots.length - 1;
    long rowId = source.rowIds()[entry];
    int at = (int) ((rowId * 0x9e3779b97f4a7c15L) >>> Long.numberOfLeadingZeros(mask));
    for (; slots[at] != FREE; at = (at + 1) & mask) {
      int member = slots[at] - 1;
      if (member >= 0
          && members.rowIds()[member] == rowId
          && members.sameLocation(member, source, entry)) {
        break;
      }
    }
    return at;
  }
}
