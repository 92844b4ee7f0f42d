package org.pglsi.index.ifx;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.index.DataSet;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;
import org.pglsi.testing.Seeds;

/** A reader of bare words, written from "Blocks" in docs/ifx.md, routes as the index does. */
class IfxBlocksTest {
  @TempDir private Path directory;

  private static final class Reader {
    final double[] low;
    final double[] high;
    final List<Long> pages;

    Reader(double[] low, double[] high, List<Long> pages) {
      this.low = low;
      this.high = high;
      this.pages = pages;
    }

    void block(Block block, long parentHeight) {
      long[] words = block.words();
      if (words[0] == 0) {
        leaf(block);
      } else {
        assertThat(words[2]).isBetween(1L, parentHeight - 1);
        node(block, 0);
      }
    }

    private void node(Block block, int node) {
      long[] words = block.words();
      long descriptor = words[8 + node];
      int children = (char) descriptor;
      int first = (char) (descriptor >>> 16);
      if (children == 0 && block.hasChild(first)) {
        block(block.child(first), words[2]);
      }
      for (int place = 0; place < children; place++) {
        assertThat(first).isGreaterThan(node);
        if (takes(block, descriptor, place)) {
          node(block, first + place);
        }
      }
    }

    private boolean takes(Block block, long descriptor, int place) {
      int planesAt = (int) (descriptor >>> 48);
      boolean taken = true;
      if (planesAt == 0) {
        int child = (char) (descriptor >>> 16) + place;
        int box = block.words().length - 2 * low.length * ((int) block.words()[7] - child);
        for (int axis = 0; axis < low.length; axis++) {
          taken &= block.real(box + axis) <= high[axis];
          taken &= block.real(box + low.length + axis) >= low[axis];
        }
        return taken;
      }
      for (int i = 0; 1 << i < (char) descriptor; i++) {
        int axis = (char) (descriptor >>> 32) + i;
        double plane = block.real(planesAt + i);
        taken &= ((place >> i) & 1) == 0 ? low[axis] <= plane : high[axis] >= plane;
      }
      return taken;
    }

    private void leaf(Block block) {
      long[] words = block.words();
      int axis = (int) words[1];
      int count = (int) words[8];
      long product = (long) ((low[axis] * 0.5 - block.real(4)) * block.real(5));
      long predicted = Math.max(0, Math.min(words[3] - 1, product));
      for (int page = 0; page < count; page++) {
        int at = 9 + (count + 2) / 2 + page * (1 + 2 * low.length);
        if (Words.intAt(words, 9, page + 1) > predicted - words[6]
            && block.real(at + 1 + low.length + axis) >= low[axis]
            && block.real(at + 1 + axis) <= high[axis]) {
          pages.add(words[at]);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "KDTREE,LATTICE,2",
    "KDTREE,EVERY_MAGNITUDE,3",
    "RTREE,CLUSTERED,3",
    "QUADTREE,SKEWED,2",
    "QUADTREE,SPOT_IN_A_CROWD,3"
  })
  void theDocumentedRoutingOffersTheSamePages(Tree tree, DataSet set, int dimensions)
      throws IOException {
    Entries places = set.generate(dimensions);
    Random random = Seeds.random(4);
    try (BuiltIfx built =
        new BuiltIfx(directory, set.generate(dimensions), "tree=" + tree, "page_capacity=8")) {
      built.table.mix(places, 100, 100);
      built.table.update();
      for (int query = 0; query < 100; query++) {
        double[] low = places.point(random.nextInt(places.size()), new double[dimensions]);
        double[] high = low.clone();
        for (int axis = 0; axis < query % (dimensions + 1); axis++) {
          high[axis] = Math.max(low[axis], places.axis(axis)[random.nextInt(places.size())]);
        }
        List<Long> offered = new ArrayList<>();
        BuiltIfx.structureOf(built.index)
            .window(
                Window.of(low, high),
                (pages, from, to) -> {
                  for (int page = from; page < to; page++) {
                    offered.add(pages.ref(page));
                  }
                });
        Reader reader = new Reader(low, high, new ArrayList<>());
        reader.block(built.root(), Long.MAX_VALUE);
        assertThat(reader.pages).isEqualTo(offered);
      }
    }
  }
}
