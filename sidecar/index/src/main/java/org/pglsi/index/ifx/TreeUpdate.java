package org.pglsi.index.ifx;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.data.TrainingMemory;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.KeyedUpdate;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageOrder;
import org.pglsi.index.store.PageRef;

/**
 * One batch of deletes and inserts. It copies the paths that it changes and shares the rest. A node
 * of an R-tree may become none or several; a node of the other trees always becomes one.
 */
final class TreeUpdate {
  private final IfxSettings settings;
  private final Entries deletes;
  private final Entries inserts;
  private final EntrySet deleted;
  private final KeyedUpdate keyed;
  private final PageEditor pages;

  TreeUpdate(IfxSettings settings, Entries deletes, Entries inserts, PageEditor pages) {
    this.settings = settings;
    this.deletes = deletes;
    this.inserts = inserts;
    this.deleted = EntrySet.of(deletes);
    this.keyed = new KeyedUpdate(deleted, inserts, settings.pageCapacity());
    this.pages = pages;
  }

  Node applyTo(Node root) {
    List<Node> nodes = revise(root, deletedSpots(), KeySort.identity(inserts.size()), 0);
    return settings.tree() == Tree.RTREE ? StrPacking.root(nodes, settings) : nodes.get(0);
  }

  /** One delete for each location, since a crowded one leads to many leaves. */
  private int[] deletedSpots() {
    int[] order = KeySort.identity(deletes.size());
    KeySort.sortBy(deletes.axis(0), order, 0, order.length);
    StorageOrder.sortTies(deletes, order, 0, order.length, 0, 1);
    return IntStream.range(0, order.length)
        .filter(i -> i == 0 || !deletes.sameLocation(order[i], deletes, order[i - 1]))
        .map(i -> order[i])
        .toArray();
  }

  /** {@code spots} and {@code added} are positions in the batch; {@code turn} is a kd-tree axis. */
  private List<Node> revise(Node node, int[] spots, int[] added, int turn) {
    if (spots.length == 0 && added.length == 0) {
      return List.of(node);
    }
    return node instanceof Leaf leaf
        ? reviseLeaf(leaf, spots, added, turn)
        : reviseBranch(Branch.of(node), spots, added, turn);
  }

  private List<Node> reviseBranch(Branch branch, int[] spots, int[] added, int turn) {
    Cut cut = branch.cut();
    int nextTurn = cut == null ? 0 : cut.nextAxis(settings.dimensions());
    int[] targets = new int[added.length];
    Arrays.setAll(targets, i -> branch.childFor(inserts, added[i]));
    List<Node> before = branch.children();
    List<Node> children = new ArrayList<>();
    for (int i = 0; i < before.size(); i++) {
      int child = i;
      // Boxes overlap, and equal keys straddle a median, so a delete tries every box that fits.
      int[] itsSpots = pick(spots, at -> branch.covers(child, deletes, spots[at]));
      int[] itsAdded = pick(added, at -> targets[at] == child);
      children.addAll(revise(before.get(child), itsSpots, itsAdded, nextTurn));
    }
    if (cut == null) {
      return StrPacking.parents(children, settings);
    }
    Branch revised = new Branch(children, cut, settings.dimensions());
    long entries = revised.totals().entries();
    boolean sparse = entries <= settings.leafCapacity() / 2;
    boolean tall = revised.totals().height() > SpaceSplitter.heightLimit(entries, settings);
    return sparse || (tall && TrainingMemory.suitsAnUpdate(inserts.layout(), entries))
        ? build(take(revised), turn)
        : List.of(revised);
  }

  private static int[] pick(int[] values, IntPredicate atPosition) {
    int[] picked = new int[values.length];
    int count = 0;
    for (int at = 0; at < values.length; at++) {
      if (atPosition.test(at)) {
        picked[count++] = values[at];
      }
    }
    return Arrays.copyOf(picked, count);
  }

  private List<Node> reviseLeaf(Leaf leaf, int[] spots, int[] added, int turn) {
    // A leaf of one page is rewritten anyway, so it may as well choose its axis again.
    if (leaf.pages().size() <= 1 || leaf.records() + added.length > settings.leafLimit()) {
      Entries entries = take(leaf);
      deleted.removeFrom(entries);
      entries.addPicked(inserts, added, 0, added.length);
      return build(entries, turn);
    }
    PageDraft draft = pages.edit(leaf.pages());
    delete(leaf, draft, spots);
    insert(leaf, draft, added);
    draft.mergeShrunken(settings.pageCapacity());
    if (draft.size() == 0) {
      return settings.tree() == Tree.RTREE ? List.of() : List.of(Leaf.empty(settings.dimensions()));
    }
    PageList changed = draft.finish(PageOrder.along(leaf.axis()));
    return List.of(leaf.updated(changed, added.length, page -> read(changed, page), settings));
  }

  private Entries read(PageList list, int page) {
    Entries entries = new Entries(inserts.layout(), PageRef.entries(list.ref(page)));
    pages.read(list.ref(page), entries);
    return entries;
  }

  private void delete(Leaf leaf, PageDraft draft, int[] spots) {
    double[] keys = deletes.axis(leaf.axis());
    KeySort.sortBy(keys, spots, 0, spots.length);
    keyed.delete(
        draft,
        0,
        spots.length,
        i -> leaf.firstPage(keys[spots[i]]),
        i -> leaf.endPage(keys[spots[i]]));
  }

  private void insert(Leaf leaf, PageDraft draft, int[] added) {
    int axis = leaf.axis();
    double[] keys = inserts.axis(axis);
    KeySort.sortBy(keys, added, 0, added.length);
    keyed.insert(
        draft,
        added,
        0,
        added.length,
        0,
        (i, page) -> leaf.endPage(keys[added[i]]) > page,
        (entries, entry) -> Coordinates.rank(entries.axis(axis)[entry]));
  }

  private Entries take(Node node) {
    Entries entries = new Entries(inserts.layout(), Math.toIntExact(node.totals().entries()));
    node.forEachLeaf(leaf -> pages.take(leaf.pages(), entries));
    return entries;
  }

  private List<Node> build(Entries entries, int turn) {
    return settings.tree() == Tree.RTREE
        ? StrPacking.leaves(entries, settings, pages)
        : List.of(new SpaceSplitter(entries, settings, pages).build(turn));
  }
}
