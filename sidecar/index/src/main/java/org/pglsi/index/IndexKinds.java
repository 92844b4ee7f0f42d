package org.pglsi.index;

import static java.util.stream.Collectors.joining;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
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

  /** The kind with this name in SQL, if one is registered. */
  public static Optional<IndexKind> find(String name) {
    return ALL.stream().filter(kind -> kind.name().equals(name)).findFirst();
  }

  public static IndexKind named(String name) {
    return find(name).orElseThrow(() -> unknown(name));
  }

  private static IllegalArgumentException unknown(String name) {
    String known = ALL.stream().map(IndexKind::name).collect(joining(", "));
    return new IllegalArgumentException("no index kind \"" + name + "\"; there are " + known);
  }
}
