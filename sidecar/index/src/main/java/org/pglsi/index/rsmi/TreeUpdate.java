package org.pglsi.index.rsmi;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.data.TrainingMemory;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;

/**
 * One batch of changes on its way down the tree (§5). It copies the sub-models that it passes and
 * shares all others, and builds anew those that no longer fit their entries (RSMIr).
 *
 * <p>It decides on a rebuild before it touches a page, as if every delete found its entry. Deletes
 * that find none can cause an early rebuild, at a cost in proportion to their number.
 */
final class TreeUpdate {
  /** Inserts that keep arriving at one edge would otherwise grow a chain of sub-models there. */
  private static final int MAX_ADDED_LEVELS = 2;

  private final Settings settings;
  private final PageEditor pages;
  private final int dimensions;
  private final EntrySet deleted;
  private final BlockUpdate blocks;

  private final int leafLimit;

  private TreeUpdate(Entries deletes, Settings settings, PageEditor pages) {
    this.settings = settings;
    this.pages = pages;
    this.dimensions = deletes.dimensions();
    this.deleted = EntrySet.of(deletes);
    this.blocks = new BlockUpdate(deleted, settings, pages, dimensions);
    this.leafLimit = settings.leafLimit();
  }

  static Node apply(
      Node root, Entries deletes, Entries inserts, Settings settings, PageEditor pages) {
    return new TreeUpdate(deletes, settings, pages)
        .node(root, new Slice(deletes), new Slice(inserts));
  }

  private Node node(Node node, Slice deletes, Slice inserts) {
    long entries = node.entries() - deletes.size() + inserts.size();
    if (node instanceof Branch branch) {
      return isDue(branch, entries, inserts.size())
              && TrainingMemory.suitsAnUpdate(inserts.entries.layout(), entries)
          ? rebuild(branch, inserts)
          : branch(branch, deletes, inserts);
    }
    Leaf leaf = (Leaf) node;
    if (isDue(leaf, entries, inserts.size())) {
      return rebuild(leaf, inserts);
    }
    Branch fenced = leaf.isCrowdedSpot(settings) ? fenceOff(leaf, inserts) : null;
    return fenced == null ? blocks.apply(leaf, deletes, inserts) : branch(fenced, deletes, inserts);
  }

  private boolean isDue(Branch branch, long entries, int inserts) {
    Growth growth = branch.growth().plus(inserts);
    return entries <= leafLimit / 4
        || (branch.addedLevels() > MAX_ADDED_LEVELS && growth.inserted() > growth.trained() / 2);
  }

  private boolean isDue(Leaf leaf, long entries, int inserts) {
    return leaf.isCrowdedSpot(settings)
        ? entries <= leafLimit / 2
        : entries > leafLimit || leaf.growth().plus(inserts).isStale(entries);
  }

  private Branch branch(Branch branch, Slice deletes, Slice inserts) {
    Slice[] deletesOf = deletes.split(branch.childrenOf(deletes), branch.parts());
    Slice[] insertsOf = inserts.split(branch.childrenOf(inserts), branch.parts());
    Map<Integer, Node> updated = new HashMap<>();
    for (int child = 0; child < branch.parts(); child++) {
      if (deletesOf[child].size() + insertsOf[child].size() > 0) {
        updated.put(child, node(branch.node(child), deletesOf[child], insertsOf[child]));
      }
    }
    return branch.with(updated, inserts.size());
  }

  /**
   * Puts a split between a crowded spot and the first insert that lies elsewhere, if one does. Two
   * splits per axis close the spot in for good.
   */
  private @Nullable Branch fenceOff(Leaf spot, Slice inserts) {
    for (int axis = 0; axis < dimensions; axis++) {
      double at = spot.pages().low(0, axis);
      for (int i = 0; i < inserts.size(); i++) {
        if (inserts.coordinate(i, axis) != at) {
          boolean above = inserts.coordinate(i, axis) > at;
          Leaf beside = Leaf.of(PageList.EMPTY, null, dimensions);
          return Branch.of(
              new MedianRouter(axis, above ? at : Math.nextDown(at)),
              KeySort.identity(2),
              above ? new Node[] {spot, beside} : new Node[] {beside, spot});
        }
      }
    }
    return null;
  }

  private Node rebuild(Node node, Slice inserts) {
    Entries all =
        new Entries(inserts.entries.layout(), Math.toIntExact(node.entries() + inserts.size()));
    node.forEachLeaf(
        leaf -> {
          pages.checkCancelled();
          pages.take(leaf.pages(), all);
        });
    deleted.removeFrom(all);
    all.addPicked(inserts.entries, inserts.order, inserts.from, inserts.to);
    return new TreeBuilder(all, settings, pages).build();
  }
}
