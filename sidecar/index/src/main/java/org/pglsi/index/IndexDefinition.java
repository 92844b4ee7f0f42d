package org.pglsi.index;

import java.util.Map;
import java.util.UUID;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.spi.IndexKind;
import org.pglsi.index.spi.Options;

/** What an index is, apart from its entries. The build id names this one build of it. */
public record IndexDefinition(UUID buildId, IndexKind kind, EntryLayout layout, Options options) {
  public IndexDefinition {
    if (layout.dimensions() > kind.maxDimensions()) {
      throw new IllegalArgumentException(
          "%s takes at most %d dimensions, not %d"
              .formatted(kind.name(), kind.maxDimensions(), layout.dimensions()));
    }
  }

  /** Checks what a user asked for, or throws an {@link IllegalArgumentException}. */
  public static IndexDefinition of(
      UUID buildId, String kindName, EntryLayout layout, Map<String, String> options) {
    IndexKind kind = IndexKinds.named(kindName);
    Options chosen = Options.of(kind, options);
    kind.check(chosen, layout.dimensions());
    return new IndexDefinition(buildId, kind, layout, chosen);
  }
}
