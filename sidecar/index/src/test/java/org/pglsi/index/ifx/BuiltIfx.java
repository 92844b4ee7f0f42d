package org.pglsi.index.ifx;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import org.pglsi.index.ChangingTable;
import org.pglsi.index.DataSet;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;

/** An IF-X index over finite test data, with its insides in reach. */
final class BuiltIfx implements AutoCloseable {
  final SpatialIndex index;
  final ChangingTable table;

  /** Each option is written as {@code name=value}. */
  BuiltIfx(Path home, Entries data, String... options) throws IOException {
    Map<String, String> given = new HashMap<>();
    for (String option : options) {
      String[] pair = option.split("=", 2);
      given.put(pair[0], pair[1]);
    }
    UUID id = UUID.randomUUID();
    IndexDefinition definition = IndexDefinition.of(id, "ifx", data.layout(), given);
    index = SpatialIndex.build(home.resolve(id.toString()), definition, data, () -> false);
    table = new ChangingTable(index, data);
  }

  static Entries points(int count, IntFunction<double[]> point) {
    Entries data = new Entries(DataSet.layout(2), count);
    for (int i = 0; i < count; i++) {
      DataSet.add(data, point.apply(i), i);
    }
    return data;
  }

  static IfxStructure structureOf(SpatialIndex index) {
    return (IfxStructure) index.current().structure();
  }

  /** Each leaf's keys in their stored order, which is how a window over all returns them. */
  static Map<Leaf, double[]> keysOf(SpatialIndex index) {
    Entries all = new Entries(index.definition().layout(), 0);
    Search search = new Search(all.layout());
    double far = Double.MAX_VALUE;
    search.window(
        index.current(), Window.of(new double[] {-far, -far}, new double[] {far, far}), true);
    search.fill(all, (int) index.current().entries());
    Map<Leaf, double[]> keys = new LinkedHashMap<>();
    int first = 0;
    for (Leaf leaf : structureOf(index).leaves()) {
      // Adding zero makes both zeros one key.
      keys.put(
          leaf,
          Arrays.stream(all.axis(leaf.axis()), first, first + leaf.records())
              .map(key -> key + 0.0)
              .toArray());
      first += leaf.records();
    }
    return keys;
  }

  NodeBlock root() {
    return structureOf(index).root();
  }

  int height() {
    return root().totals().height();
  }

  List<Leaf> leaves() {
    return structureOf(index).leaves();
  }

  Leaf onlyLeaf() {
    return (Leaf) root();
  }

  long count(double[] low, double[] high) {
    return new Search(index.definition().layout()).count(index.current(), Window.of(low, high));
  }

  @Override
  public void close() throws IOException {
    index.close();
  }
}
