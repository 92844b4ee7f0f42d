package org.pglsi.index.fhsie;

import java.nio.LongBuffer;
import java.util.List;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageRuns;

/**
 * The three ways to lay a bottom-level model on pages (§VI). Each section has pages of its own. The
 * head is the centres, the model's box, the squared radii and each cluster's number of blocks.
 *
 * <pre>
 * MX   head                        | a block id per slot | a box per slot
 * MXC  head, runs of block ids     | a box per slot
 * T    head, (id, box) per block
 * </pre>
 *
 * <p>Slots are spare room: while a cluster's blocks fit its slots, no other cluster's words move.
 */
enum Storage {
  MX(3),
  MXC(2),
  T(1);

  /** Keeps one crowded spot from giving every cluster of its model as many slots. */
  private static final int MAX_SLOTS = 6;

  final int sections;

  Storage(int sections) {
    this.sections = sections;
  }

  /** Where each cluster's slots start, given where its blocks do. The last element is the end. */
  int[] slots(int[] starts) {
    if (this == T) {
      return starts;
    }
    int unit = 1;
    for (int cluster = 1; cluster < starts.length; cluster++) {
      unit = Math.max(unit, Math.min(MAX_SLOTS, starts[cluster] - starts[cluster - 1]));
    }
    int[] slots = new int[starts.length];
    for (int cluster = 1; cluster < starts.length; cluster++) {
      int blocks = Math.max(1, starts[cluster] - starts[cluster - 1]);
      slots[cluster] = slots[cluster - 1] + (blocks + unit - 1) / unit * unit;
    }
    return slots;
  }

  static int headWords(Centres centres) {
    return centres.words() + 2 * centres.dimensions() + 2 * centres.count();
  }

  /** The words of each section. */
  long[][] encode(Clusters clusters, EntryLayout layout) {
    int boxWords = 2 * layout.dimensions();
    int[] slots = slots(clusters.starts);
    int total = slots[clusters.count()];
    long[] runs = this == MXC ? PageRuns.pack(clusters.blocks, layout) : new long[0];
    int tail = this == T ? total * (1 + boxWords) : runs.length;
    LongBuffer head = LongBuffer.allocate(headWords(clusters.centres) + tail);
    clusters.centres.write(head);
    Section.putDoubles(head, clusters.bounds, 0, boxWords);
    Section.putDoubles(head, clusters.squaredRadii, 0, clusters.count());
    for (int cluster = 0; cluster < clusters.count(); cluster++) {
      head.put(clusters.blockCount(cluster));
    }
    head.put(runs);
    LongBuffer ids = this == MX ? LongBuffer.allocate(total) : head;
    LongBuffer boxes = this == T ? head : LongBuffer.allocate(total * boxWords);
    for (int cluster = 0; cluster < clusters.count(); cluster++) {
      seek(ids, boxes, slots[cluster], boxWords);
      for (int block = clusters.starts[cluster]; block < clusters.starts[cluster + 1]; block++) {
        if (this != MXC) {
          ids.put(clusters.blocks.ref(block));
        }
        Section.putDoubles(boxes, clusters.blocks.boxes(), block * boxWords, boxWords);
      }
    }
    return switch (this) {
      case MX -> new long[][] {head.array(), ids.array(), boxes.array()};
      case MXC -> new long[][] {head.array(), boxes.array()};
      case T -> new long[][] {head.array()};
    };
  }

  Clusters decode(List<LongBuffer> words, EntryLayout layout) {
    int boxWords = 2 * layout.dimensions();
    LongBuffer head = words.get(0);
    Centres centres = Centres.read(head, layout.dimensions());
    int count = centres.count();
    double[] squaredRadii = new double[count];
    // The model's box follows from those of its blocks.
    Section.getDoubles(head.position(head.position() + boxWords), squaredRadii, 0, count);
    int[] starts = new int[count + 1];
    for (int cluster = 0; cluster < count; cluster++) {
      starts[cluster + 1] = starts[cluster] + (int) head.get();
    }
    int[] slots = slots(starts);
    long[] refs =
        this == MXC ? PageRuns.unpack(head, starts[count], layout) : new long[starts[count]];
    double[] blockBoxes = new double[refs.length * boxWords];
    LongBuffer ids = this == MX ? words.get(1) : head;
    LongBuffer boxes = words.get(sections - 1);
    for (int cluster = 0; cluster < count; cluster++) {
      seek(ids, boxes, slots[cluster], boxWords);
      for (int block = starts[cluster]; block < starts[cluster + 1]; block++) {
        if (this != MXC) {
          refs[block] = ids.get();
        }
        Section.getDoubles(boxes, blockBoxes, block * boxWords, boxWords);
      }
    }
    return new Clusters(centres, squaredRadii, starts, PageList.of(refs, blockBoxes));
  }

  private void seek(LongBuffer ids, LongBuffer boxes, int slot, int boxWords) {
    if (this == MX) {
      ids.position(slot);
    }
    if (this != T) {
      boxes.position(slot * boxWords);
    }
  }
}
