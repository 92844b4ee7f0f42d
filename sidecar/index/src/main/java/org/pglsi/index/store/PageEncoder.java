package org.pglsi.index.store;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Entries;
import org.pglsi.index.pack.PagePacker;

/** Turns entries into the bytes of one page at a time, in a file's format. One thread's. */
final class PageEncoder {
  private final boolean packs;
  private final PagePacker packer = new PagePacker();
  private final Checksum checksum = new Checksum();
  private final Entries picked;
  private final Entries sorted;
  private byte[] bytes = new byte[0];
  private int length;
  private int count;

  PageEncoder(PageFile file) {
    this.packs = file.isCurrent();
    this.picked = new Entries(file.layout(), 0);
    this.sorted = new Entries(file.layout(), 0);
  }

  /** The entries {@code order[from..to)}, in a list that the next call reuses. */
  Entries pick(Entries source, int[] order, int from, int to) {
    picked.clear();
    picked.addPicked(source, order, from, to);
    return picked;
  }

  /** Encodes a page, and grows box number {@code box} to hold it. */
  ByteBuffer encode(Entries page, PageOrder order, double[] boxes, int box) {
    count = page.size();
    if (count > PageRef.MAX_ENTRIES) {
      throw new IllegalArgumentException("a page cannot hold " + count + " entries");
    }
    Boxes.include(boxes, box, page, 0, count);
    int axis = order.axisFor(boxes, box, page.dimensions());
    Entries arranged = axis < 0 ? page : PageOrder.sorted(page, axis, sorted);
    if (packs) {
      int used = packer.pack(arranged, Math.max(0, axis));
      length = PageRef.padded(used);
      bytes =
          packer.bytes().length < length ? Arrays.copyOf(packer.bytes(), length) : packer.bytes();
      Arrays.fill(bytes, used, length, (byte) 0);
    } else {
      bytes = Format3Page.encode(arranged);
      length = bytes.length;
    }
    checksum.seal(bytes, length);
    return ByteBuffer.wrap(bytes, 0, length);
  }

  /** The reference of the last page, if it lies at {@code offset}. */
  long ref(long offset) {
    return packs
        ? PageRef.ofPacked(offset, count, length, Checksum.stored(bytes))
        : PageRef.of(offset, count, Checksum.stored(bytes));
  }
}
