package org.pglsi.index.rsmi;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;

/** An RSMI over finite test data, with its insides in reach. */
final class BuiltRsmi implements Closeable {
  final Entries data;
  final SpatialIndex index;
  final Search search;

  BuiltRsmi(Path directory, Entries data, Map<String, String> options) throws IOException {
    this.data = data;
    Entries copy = new Entries(data.layout(), 0);
    copy.addRange(data, 0, data.size());
    UUID id = UUID.randomUUID();
    IndexDefinition definition = IndexDefinition.of(id, "rsmi", data.layout(), options);
    index = SpatialIndex.build(directory.resolve(id.toString()), definition, copy, () -> false);
    search = new Search(data.layout());
  }

  Node root() {
    return ((Rsmi) index.current().structure()).root();
  }

  double[] point(int entry) {
    return data.point(entry, new double[data.dimensions()]);
  }

  Entries window(Window window, boolean exact) {
    search.window(index.current(), window, exact);
    return read(data.size() + 1);
  }

  Entries nearest(double[] origin, int k, boolean exact) {
    search.nearest(index.current(), origin, new Window(origin.length), k, exact);
    return read(k);
  }

  /** The next entries of the current query. */
  Entries read(int wanted) {
    Entries found = new Entries(data.layout(), 0);
    search.fill(found, wanted);
    return found;
  }

  @Override
  public void close() throws IOException {
    index.close();
  }
}
