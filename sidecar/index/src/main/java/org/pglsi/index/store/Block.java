package org.pglsi.index.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A node of the tree that holds an index's models and page lists: 64-bit words, and links to other
 * blocks. A kind searches the words as they are stored, and usually extends this class to say what
 * they mean. A child is read and checked when it is first needed, and is kept from then on.
 *
 * <p>A kind makes blocks in memory and never writes one. When a build or an update ends, the store
 * writes those that are new under the root, and frees those that are no longer there. So a block
 * may be shared between versions, but must stand in only one place of each.
 *
 * <p>Once it is part of a structure a block is immutable, and any thread may use it.
 */
public class Block {
  /** Where the children that are not in memory yet come from. */
  interface Source {
    Block readBlock(long ref);
  }

  private static final VarHandle CHILDREN = MethodHandles.arrayElementVarHandle(Block[].class);
  private static final long[] NO_LINKS = {};
  private static final Block[] NO_CHILDREN = {};

  /** Not to be changed. */
  protected final long[] words;

  /** The children's references in {@link #source}. 0 for none, or for one that is not stored. */
  private final long[] links;

  private final @Nullable Block[] children;
  private @Nullable Source source;

  /** Its own reference in {@link #source}; 0 until it is stored. */
  private long ref;

  /** A new block, which takes over the words. A null child is an empty link. */
  public Block(long[] words, @Nullable Block... children) {
    this.words = words;
    this.links = children.length == 0 ? NO_LINKS : new long[children.length];
    this.children = new Block[children.length];
    System.arraycopy(children, 0, this.children, 0, children.length);
  }

  /** Takes the place of {@code content}, which must not be used afterwards. */
  protected Block(Block content) {
    this.words = content.words;
    this.links = content.links;
    this.children = content.children;
    this.source = content.source;
    this.ref = content.ref;
  }

  Block(long[] words, long[] links, @Nullable Source source, long ref) {
    this.words = words;
    this.links = links.length == 0 ? NO_LINKS : links;
    this.children = links.length == 0 ? NO_CHILDREN : new Block[links.length];
    this.source = source;
    this.ref = ref;
  }

  /** The live array, which must not be changed. */
  public final long[] words() {
    return words;
  }

  /** A word that holds a double. */
  public final double real(int at) {
    return Double.longBitsToDouble(words[at]);
  }

  public final int links() {
    return links.length;
  }

  /** Whether a link leads to a block. It reads nothing. */
  public final boolean hasChild(int link) {
    return CHILDREN.getAcquire(children, link) != null || links[link] != 0;
  }

  /** The block that a link leads to. Unless it is in memory, the version must be pinned. */
  public final Block child(int link) {
    Block child = (Block) CHILDREN.getAcquire(children, link);
    return child != null ? child : load(link);
  }

  private Block load(int link) {
    if (source == null || links[link] == 0) {
      throw new IllegalStateException("link " + link + " of a block is empty");
    }
    Block loaded = adopt(link, source.readBlock(links[link]));
    Block other = (Block) CHILDREN.compareAndExchange(children, link, (Block) null, loaded);
    return other != null ? other : loaded;
  }

  /** Gives a child that was just read its class, by a constructor that takes its place. */
  protected Block adopt(int link, Block stored) {
    return stored;
  }

  /** As {@link #adopt}, for a child that its owner has read and given a class. */
  public final void adopted(int link, Block child) {
    if (child.words != child(link).words) {
      throw new IllegalArgumentException("the block has not taken this child's place");
    }
    CHILDREN.setRelease(children, link, child);
  }

  /** A new block with other words and the same children, none of which is read for that. */
  public final Block revised(long[] newWords) {
    Block copy = new Block(newWords, links.clone(), source, 0);
    for (int link = 0; link < links.length; link++) {
      copy.children[link] = (Block) CHILDREN.getAcquire(children, link);
    }
    return copy;
  }

  /** Changes one link of a {@link #revised} block that is not part of a structure yet. */
  public final Block relink(int link, @Nullable Block child) {
    if (ref != 0) {
      throw new IllegalStateException("a stored block cannot be changed");
    }
    links[link] = 0;
    children[link] = child;
    return this;
  }

  /** Whether it has been written to a page file. Its {@link #id} is then its reference there. */
  public final boolean isStored() {
    return ref != 0;
  }

  /** Tells it from the other blocks of its version, for {@code PageSink.consult}. */
  public final long id() {
    return ref != 0 ? ref : Long.MIN_VALUE | System.identityHashCode(this);
  }

  /** Hands over this block and all below it, and so reads them all. */
  public final void forEachBlock(Consumer<Block> action) {
    action.accept(this);
    for (int link = 0; link < links.length; link++) {
      if (hasChild(link)) {
        child(link).forEachBlock(action);
      }
    }
  }

  /** Its reference if it is stored in this file, or else 0. */
  final long refIn(PageFile file) {
    return source == file ? ref : 0;
  }

  /** The same for a child, which it does not read. */
  final long childRefIn(PageFile file, int link) {
    Block child = (Block) CHILDREN.getAcquire(children, link);
    return child != null ? child.refIn(file) : source == file ? links[link] : 0;
  }

  /**
   * Records where it was written. Readers may be using a block that a migration writes, but all its
   * children are in memory then, so they look at nothing that changes here.
   */
  final void setStored(PageFile file, long[] storedLinks, long storedRef) {
    System.arraycopy(storedLinks, 0, links, 0, links.length);
    source = file;
    ref = storedRef;
  }
}
