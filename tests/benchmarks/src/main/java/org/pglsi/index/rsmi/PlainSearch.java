package org.pglsi.index.rsmi;

import java.util.function.BiConsumer;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.Structure;

/**
 * RSMI with its perceptrons swapped for a descent by the boxes of the same tree. Exact windows
 * descend in that way already, so only point queries differ.
 */
public final class PlainSearch {
  private PlainSearch() {}

  public static BiConsumer<Window, PageSink> over(Structure built) {
    return ((Rsmi) built).tree()::search;
  }
}
