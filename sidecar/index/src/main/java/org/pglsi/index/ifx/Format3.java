package org.pglsi.index.ifx;

import java.util.ArrayList;
import java.util.List;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageRef;

/**
 * Reads the tree in a manifest of format 3, which is in pre-order. A node starts with an int: a
 * leaf's axis, or the complement of a branch's number of children.
 */
final class Format3 {
  private Format3() {}

  static Node read(ModelInput in, IfxSettings settings) {
    int tag = in.readInt();
    if (tag >= settings.dimensions()) {
      throw in.damaged("a leaf is sorted on axis " + tag);
    }
    if (tag >= 0) {
      return leaf(PageList.read(in), tag, settings);
    }
    Cut cut = settings.tree() == Tree.RTREE ? null : new Cut(in.readInt(), in.readDoubles());
    if (cut != null && cut.children() != ~tag) {
      throw in.damaged("a cut into " + cut.children() + " parts has " + ~tag + " children");
    }
    List<Node> children = new ArrayList<>();
    for (int child = 0; child < ~tag; child++) {
      children.add(read(in, settings));
    }
    return new Branch(children, cut, settings.dimensions());
  }

  /**
   * No Δ was stored, so it is what the pages' boxes allow: every key of a page might be its least,
   * or its greatest. All of it counts as slack.
   */
  private static Leaf leaf(PageList pages, int axis, IfxSettings settings) {
    if (pages.size() == 0) {
      return Leaf.empty(settings.dimensions());
    }
    Interpolation line = Interpolation.through(pages, axis);
    int error = 0;
    for (int page = 0, first = 0; page < pages.size(); page++) {
      int end = first + PageRef.entries(pages.ref(page));
      error = Math.max(error, end - 1 - line.predict(pages.low(page, axis)));
      error = Math.max(error, line.predict(pages.high(page, axis)) - first);
      first = end;
    }
    return Leaf.of(pages, axis, line, error, error, settings);
  }
}
