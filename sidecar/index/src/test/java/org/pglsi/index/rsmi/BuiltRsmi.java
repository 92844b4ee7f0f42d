package org.pglsi.index.rsmi;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.pglsi.index.Changes;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.Mark;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.data.Window;

/** An RSMI over finite test data, with its insides in reach. */
final class BuiltRsmi implements Closeable {
  /** The paper's inserts and full pages, with the page size of release 0.1.0. */
  static final Map<String, String> PAPERS_RULES =
      Map.of("insert_block", "predicted", "page_capacity", "64");

  final Entries data;
  final Path home;
  final SpatialIndex index;
  final Search search;

  BuiltRsmi(Path directory, Entries data, Map<String, String> options) throws IOException {
    this.data = data;
    Entries copy = new Entries(data.layout(), 0);
    copy.addRange(data, 0, data.size());
    UUID id = UUID.randomUUID();
    IndexDefinition definition = IndexDefinition.of(id, "rsmi", data.layout(), options);
    home = directory.resolve(id.toString());
    index = SpatialIndex.build(home, definition, copy, () -> false);
    search = new Search(data.layout());
  }

  static Map<String, String> with(Map<String, String> options, String name, String value) {
    Map<String, String> more = new HashMap<>(options);
    more.put(name, value);
    return more;
  }

  Node root() {
    return ((Rsmi) index.current().structure()).tree();
  }

  /** Applies one batch to the index and to {@link #data}. */
  void change(Entries deletes, Entries inserts) throws IOException {
    Changes changes = new Changes(data.layout());
    for (int i = 0; i < deletes.size(); i++) {
      changes.add(deletes, i, true);
    }
    for (int i = 0; i < inserts.size(); i++) {
      changes.add(inserts, i, false);
    }
    Mark from = index.current().mark();
    assertThat(index.apply(changes, from, new Mark(from.position() + 1, 0))).isTrue();
    if (deletes.size() > 0) {
      EntrySet.of(deletes).removeFrom(data);
    }
    data.addRange(inserts, 0, inserts.size());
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
