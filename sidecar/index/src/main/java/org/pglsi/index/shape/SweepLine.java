package org.pglsi.index.shape;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The edges that a vertical line crosses, from the lowest up: a linked list, and a treap over it.
 * The caller says where an edge goes, so one that continues another takes its slot with no search.
 */
final class SweepLine {
  /** One edge's place in the order. */
  static final class Slot {
    int edge;
    @Nullable Slot below;
    @Nullable Slot above;

    private final int priority = ThreadLocalRandom.current().nextInt();
    private @Nullable Slot parent;
    private @Nullable Slot left;
    private @Nullable Slot right;
  }

  /** Holds no edge, and lies below all. Its right child is the treap's root. */
  final Slot floor = new Slot();

  /** The highest slot whose edge passes a test that all lower ones pass too; or the floor. */
  Slot highest(IntPredicate test) {
    Slot found = floor;
    for (Slot slot = floor.right; slot != null; ) {
      if (test.test(slot.edge)) {
        found = slot;
        slot = slot.right;
      } else {
        slot = slot.left;
      }
    }
    return found;
  }

  /** Returns a new slot, whose edge the caller sets. */
  Slot insertAbove(Slot below) {
    Slot slot = new Slot();
    Slot above = below.above;
    slot.below = below;
    slot.above = above;
    below.above = slot;
    if (above != null) {
      above.below = slot;
    }
    if (below.right == null) {
      below.right = slot;
      slot.parent = below;
    } else {
      requireNonNull(above).left = slot;
      slot.parent = above;
    }
    while (slot.parent != floor && requireNonNull(slot.parent).priority < slot.priority) {
      rotateUp(slot);
    }
    return slot;
  }

  void remove(Slot slot) {
    while (slot.left != null && slot.right != null) {
      rotateUp(slot.left.priority > slot.right.priority ? slot.left : slot.right);
    }
    replace(slot, slot.left != null ? slot.left : slot.right);
    requireNonNull(slot.below).above = slot.above;
    if (slot.above != null) {
      slot.above.below = slot.below;
    }
  }

  private static void rotateUp(Slot slot) {
    Slot parent = requireNonNull(slot.parent);
    boolean wasLeft = parent.left == slot;
    Slot moved = wasLeft ? slot.right : slot.left;
    replace(parent, slot);
    if (wasLeft) {
      parent.left = moved;
      slot.right = parent;
    } else {
      parent.right = moved;
      slot.left = parent;
    }
    parent.parent = slot;
    if (moved != null) {
      moved.parent = parent;
    }
  }

  /** Hangs {@code heir} where {@code slot} hangs in the treap. */
  private static void replace(Slot slot, @Nullable Slot heir) {
    Slot parent = requireNonNull(slot.parent);
    if (parent.left == slot) {
      parent.left = heir;
    } else {
      parent.right = heir;
    }
    if (heir != null) {
      heir.parent = parent;
    }
  }
}
