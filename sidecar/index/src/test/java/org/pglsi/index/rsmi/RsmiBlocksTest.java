package org.pglsi.index.rsmi;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.index.DataSet;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.spi.BlockStructure;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;

/** A reader written from "Blocks" in docs/rsmi.md alone finds the pages that the index finds. */
class RsmiBlocksTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "CLUSTERED,2,cell",
    "SKEWED,3,curve_value",
    "SPOT_IN_A_CROWD,2,cell",
    "EVERY_MAGNITUDE,2,cell"
  })
  void theDocumentedRoutingIsTheReal(DataSet set, int dimensions, String target)
      throws IOException {
    Entries all = set.generate(dimensions);
    Entries first = new Entries(all.layout(), 0);
    Entries later = new Entries(all.layout(), 0);
    first.addRange(all, 0, all.size() - 500);
    later.addRange(all, all.size() - 500, all.size());
    Map<String, String> options =
        Map.of(
            "partition_target",
            target,
            "leaf_capacity",
            "1000",
            "page_capacity",
            "6",
            "hidden_units",
            "5",
            "epochs",
            "5");
    try (BuiltRsmi built = new BuiltRsmi(directory, first, options)) {
      built.change(new Entries(all.layout(), 0), later);
      BlockStructure index = (BlockStructure) built.index.current().structure();
      Block top = index.root().child(0);
      for (int entry = 0; entry < all.size(); entry += 37) {
        double[] point = built.point(entry);
        Window window = Window.of(point, point);
        List<Long> expected = new ArrayList<>();
        index.point(
            window,
            (pages, from, to) -> {
              for (int page = from; page < to; page++) {
                if (pages.relate(page, window) != Relation.OUTSIDE) {
                  expected.add(pages.ref(page));
                }
              }
            });
        assertThat(new Reader(top, point).byModels()).isNotEmpty().isEqualTo(expected);
        assertThat(new Reader(top, point).byBoxes()).containsAll(expected);
      }
    }
  }

  /** Reads one node, for one point. */
  private static final class Reader {
    private final Block node;
    private final long[] words;
    private final double[] point;
    private final int box;
    private final int type;
    private final int parts;
    private final int partsAt;

    /** The next word after the parts. */
    private int at;

    Reader(Block node, double[] point) {
      this.node = node;
      this.point = point;
      words = node.words();
      box = 2 * point.length;
      type = (int) words[0];
      parts = (int) words[1];
      partsAt = 5 + (parts + 7) / 8 * box;
      at = partsAt + parts * (type < 2 ? box : 1 + box);
    }

    List<Long> byBoxes() {
      List<Long> found = new ArrayList<>();
      for (int part = 0; part < parts; part++) {
        if (!holds(5 + part / 8 * box)) {
          continue;
        }
        if (type >= 2) {
          found.addAll(pages(part, part + 1));
        } else if (holds(partsAt + part * box)) {
          found.addAll(new Reader(node.child(part), point).byBoxes());
        }
      }
      return found;
    }

    List<Long> byModels() {
      if (type < 2) {
        int cell = type == 0 ? learnedCell() : medianCell();
        return new Reader(node.child(Words.intAt(words, at, cell)), point).byModels();
      }
      if (type == 3) {
        return pages(0, parts);
      }
      int groups = (int) words[at++];
      int starts = at;
      at += (groups + 2) / 2;
      int before = (int) words[at++];
      int after = (int) words[at++];
      int predicted = step(outputs()[0], groups);
      return pages(
          Words.intAt(words, starts, Math.max(0, predicted - before)),
          Words.intAt(words, starts, Math.min(groups - 1, predicted + after) + 1));
    }

    private int medianCell() {
      int axis = (int) words[at++];
      return point[axis] > node.real(at++) ? 1 : 0;
    }

    private int learnedCell() {
      float[] outputs = outputs();
      int cell = 0;
      for (int output = 0; output < outputs.length; output++) {
        int bits = Words.intAt(words, at, output);
        cell = (cell << bits) + step(outputs[output], 1 << bits);
      }
      at += (outputs.length + 1) / 2;
      return cell;
    }

    private float[] outputs() {
      int hidden = (int) words[at++];
      float[] outputs = new float[(int) words[at++]];
      float[] inputs = new float[point.length];
      for (int axis = 0; axis < inputs.length; axis++, at += 2) {
        float input = (float) ((point[axis] / 2 - node.real(at)) / node.real(at + 1));
        inputs[axis] = Math.max(-4, Math.min(4, input));
      }
      int biases = (1 + inputs.length + outputs.length) * hidden;
      for (int output = 0; output < outputs.length; output++) {
        outputs[output] = Words.floatAt(words, at, biases + output);
        for (int unit = 0; unit < hidden; unit++) {
          float z = Words.floatAt(words, at, unit);
          for (int axis = 0; axis < inputs.length; axis++) {
            z += Words.floatAt(words, at, (1 + axis) * hidden + unit) * inputs[axis];
          }
          float weight = Words.floatAt(words, at, (1 + inputs.length + output) * hidden + unit);
          outputs[output] += weight * (z / (Math.abs(z) + 1));
        }
      }
      at += (biases + outputs.length + 1) / 2;
      return outputs;
    }

    private static int step(float output, int count) {
      return (int) Math.max(0, Math.min(count - 1, output * (float) count));
    }

    private List<Long> pages(int from, int to) {
      List<Long> found = new ArrayList<>();
      for (int page = from; page < to; page++) {
        int ref = partsAt + page * (1 + box);
        if (holds(ref + 1)) {
          found.add(words[ref]);
        }
      }
      return found;
    }

    private boolean holds(int boxAt) {
      for (int axis = 0; axis < point.length; axis++) {
        if (point[axis] < node.real(boxAt + axis)
            || point[axis] > node.real(boxAt + point.length + axis)) {
          return false;
        }
      }
      return true;
    }
  }
}
