package org.pglsi.index.fhsie;

import java.util.function.BiConsumer;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.Structure;

/**
 * FHSIE without its centres and radii: points and windows alike take the clusters that the grid
 * lists, and test their blocks' boxes. The clusters stay, because they decide which entries share a
 * page.
 */
public final class PlainSearch {
  private PlainSearch() {}

  public static BiConsumer<Window, PageSink> over(Structure built) {
    Fhsie index = (Fhsie) built;
    return (window, sink) ->
        new CellWalk(index, window, sink) {
          @Override
          void visit(Leaf leaf, int cluster) {
            leaf.offer(cluster, window, sink);
          }
        }.run();
  }
}
