package org.pglsi.index.ifx;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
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

  Node root() {
    return ((IfxStructure) index.current().structure()).root();
  }

  List<Leaf> leaves() {
    return ((IfxStructure) index.current().structure()).leaves();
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
