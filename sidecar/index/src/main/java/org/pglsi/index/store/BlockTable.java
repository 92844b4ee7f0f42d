package org.pglsi.index.store;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An array of blocks, as a tree with {@link #FANOUT} links to a node, so that replacing one writes
 * little. An element may be absent. A node's words are the number of its elements, and how many
 * bits of an element's number lie below its own link: 0 in a node that links to elements.
 */
public final class BlockTable<T extends Block> extends Block {
  private static final int FANOUT_BITS = 7;
  private static final int FANOUT = 1 << FANOUT_BITS;

  private final Function<Block, T> asElement;
  private final int shift;

  /** Takes the place of a stored table. {@code asElement} gives an element its class. */
  public BlockTable(Block stored, Function<Block, T> asElement) {
    super(stored);
    this.asElement = asElement;
    this.shift = (int) words[1];
  }

  public static <T extends Block> BlockTable<T> of(
      List<? extends @Nullable T> elements, Function<Block, T> asElement) {
    int shift = 0;
    while (elements.size() > (long) FANOUT << shift) {
      shift += FANOUT_BITS;
    }
    return of(elements, shift, asElement);
  }

  private static <T extends Block> BlockTable<T> of(
      List<? extends @Nullable T> elements, int shift, Function<Block, T> asElement) {
    List<@Nullable Block> children = new ArrayList<>();
    for (int from = 0, size = elements.size(); from < size; from += 1 << shift) {
      int to = (int) Math.min(size, from + (1L << shift));
      children.add(
          shift == 0
              ? elements.get(from)
              : of(elements.subList(from, to), shift - FANOUT_BITS, asElement));
    }
    long[] words = {elements.size(), shift};
    return new BlockTable<>(new Block(words, children.toArray(new Block[0])), asElement);
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return shift == 0 ? asElement.apply(stored) : new BlockTable<>(stored, asElement);
  }

  public int size() {
    return (int) words[0];
  }

  /** Whether an element is present. */
  public boolean has(int index) {
    return bottom(index).hasChild(index % FANOUT);
  }

  /** An element that is present. */
  @SuppressWarnings("unchecked")
  public T get(int index) {
    return (T) bottom(index).child(index & (FANOUT - 1));
  }

  private BlockTable<?> bottom(int index) {
    BlockTable<?> node = this;
    while (node.shift > 0) {
      node = (BlockTable<?>) node.child((index >>> node.shift) & (FANOUT - 1));
    }
    return node;
  }

  /** The table with some elements replaced. It shares all else, and reads none of that. */
  public BlockTable<T> with(SortedMap<Integer, ? extends @Nullable T> replacements) {
    return replacements.isEmpty() ? this : with(replacements, 0);
  }

  @SuppressWarnings("unchecked")
  private BlockTable<T> with(SortedMap<Integer, ? extends @Nullable T> replacements, int first) {
    Block copy = revised(words);
    if (shift == 0) {
      replacements.forEach((index, element) -> copy.relink(index - first, element));
    }
    for (int link = 0; shift > 0 && link < links(); link++) {
      int from = first + (link << shift);
      SortedMap<Integer, ? extends @Nullable T> own =
          link == links() - 1
              ? replacements.tailMap(from)
              : replacements.subMap(from, from + (1 << shift));
      if (!own.isEmpty()) {
        copy.relink(link, ((BlockTable<T>) child(link)).with(own, from));
      }
    }
    return new BlockTable<>(copy, asElement);
  }
}
