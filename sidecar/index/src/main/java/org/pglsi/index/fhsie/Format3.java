package org.pglsi.index.fhsie;

import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageRuns;
import org.pglsi.index.store.Words;

/**
 * Reads the models of format 3, whose manifest names the model pages of each section. A leaf's head
 * is its centres, a box, the squared radii and each cluster's number of blocks. Its sections are:
 *
 * <pre>
 * mx   head                        | a block id per slot | a box per slot
 * mxc  head, runs of block ids     | a box per slot
 * t    head, (id, box) per block
 * </pre>
 */
final class Format3 {
  private static final int MAX_SLOTS = 6;
  private static final int GROUP_CELLS = 256;

  private Format3() {}

  static Fhsie read(ModelInput in, EntryLayout layout, Settings settings) {
    List<Centres> inner = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      inner.add(new Centres(section(in).array(), 0, layout.dimensions()));
    }
    List<Clusters> bottom = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      bottom.add(leaf(in, layout, settings.storage()));
    }
    GridShape grid = new GridShape(in.readInts(), in.readDoubles(), in.readDoubles());
    // The cells' lists follow from the boxes. Reading them marks their pages as in use.
    for (int group = 0; group <= grid.wideCell() / GROUP_CELLS; group++) {
      section(in);
    }
    return Fhsie.of(inner, bottom, grid, settings, () -> {});
  }

  private static LongBuffer section(ModelInput in) {
    return LongBuffer.wrap(in.readModel(in.readLongs()));
  }

  private static Clusters leaf(ModelInput in, EntryLayout layout, Storage storage) {
    LongBuffer head = section(in);
    LongBuffer ids = storage == Storage.MX ? section(in) : head;
    LongBuffer boxes = storage == Storage.T ? head : section(in);
    int boxWords = 2 * layout.dimensions();
    Centres centres = new Centres(head.array(), 0, layout.dimensions());
    int count = centres.count();
    head.position(centres.end() + boxWords);
    double[] squaredRadii = new double[count];
    Arrays.setAll(squaredRadii, cluster -> Double.longBitsToDouble(head.get()));
    int[] starts = new int[count + 1];
    int unit = 1;
    for (int cluster = 0; cluster < count; cluster++) {
      int blocks = (int) head.get();
      starts[cluster + 1] = starts[cluster] + blocks;
      unit = Math.max(unit, Math.min(MAX_SLOTS, blocks));
    }
    if (storage == Storage.MXC) {
      ids = LongBuffer.wrap(PageRuns.unpack(head, starts[count], layout));
    }
    Words list = new Words(starts[count] * (1 + boxWords));
    for (int cluster = 0, slot = 0; cluster < count; cluster++) {
      if (storage == Storage.MX) {
        ids.position(slot);
      }
      if (storage != Storage.T) {
        boxes.position(slot * boxWords);
      }
      int blocks = starts[cluster + 1] - starts[cluster];
      for (int block = 0; block < blocks; block++) {
        list.add(ids.get());
        for (int side = 0; side < boxWords; side++) {
          list.add(boxes.get());
        }
      }
      // A cluster has the least multiple of the model's unit of slots that holds its blocks.
      slot += (Math.max(1, blocks) + unit - 1) / unit * unit;
    }
    PageList blocks = PageList.in(list.finish(), 0, starts[count], layout.dimensions());
    return new Clusters(centres, squaredRadii, starts, blocks);
  }
}
