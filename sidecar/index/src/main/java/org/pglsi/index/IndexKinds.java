package org.pglsi.index;

import static java.util.stream.Collectors.joining;

import java.util.Comparator;
import java.util.List;
import java.util.ServiceLoader;
import org.pglsi.index.spi.IndexKind;

/** The registered kinds of index. */
public final class IndexKinds {
  private static final List<IndexKind> ALL =
      ServiceLoader.load(IndexKind.class, IndexKind.class.getClassLoader()).stream()
          .map(ServiceLoader.Provider::get)
          .sorted(Comparator.comparing(IndexKind::name))
          .toList();

  private IndexKinds() {}

  public static List<IndexKind> all() {
    return ALL;
  }

  public static IndexKind named(String name) {
    for (IndexKind kind : ALL) {
      if (kind.name().equals(name)) {
        return kind;
      }
    }
    String known = ALL.stream().map(IndexKind::name).collect(joining(", "));
    throw new IllegalArgumentException("no index kind \"" + name + "\"; there are " + known);
  }
}
