package org.pglsi.index.data;

/** The heap that training takes. */
public final class TrainingMemory {
  /** Keys, positions and the sort's spare arrays, with room for the kinds that need more. */
  private static final int BYTES_PER_ENTRY = 40;

  private TrainingMemory() {}

  /** Its peak, roughly. */
  public static long bytes(EntryLayout layout, long entries) {
    int columns = layout.dimensions() + 1 + layout.payloadLanes();
    return entries * ((long) columns * Long.BYTES + BYTES_PER_ENTRY);
  }

  /**
   * Whether an update may train on so many entries. One that needed more than the heap would fail
   * at every attempt, and the journal would never be applied.
   */
  public static boolean suitsAnUpdate(EntryLayout layout, long entries) {
    return bytes(layout, entries) <= Runtime.getRuntime().maxMemory() / 2;
  }
}
