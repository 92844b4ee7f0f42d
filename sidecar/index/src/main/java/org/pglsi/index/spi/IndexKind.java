package org.pglsi.index.spi;

import java.util.List;
import java.util.Locale;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageWriter;

/** One paper's index. Kinds register in {@code META-INF/services}. */
public interface IndexKind {
  /** The name in SQL and in file headers. */
  String name();

  /** The name in reports, as its paper writes it. */
  default String title() {
    return name().toUpperCase(Locale.ROOT);
  }

  /** One sentence on the kind's idea, fit to stand under a picture of its {@link Sketch}, or "". */
  default String description() {
    return "";
  }

  List<Option> options();

  default int maxDimensions() {
    return EntryLayout.MAX_DIMENSIONS;
  }

  /** Throws an {@link IllegalArgumentException} for options that do not suit so many axes. */
  default void check(Options options, int dimensions) {}

  /**
   * Trains the models and writes every entry to a page. The entries are finite, may be none, may
   * repeat a location, and must be left as they are. The same input gives the same models.
   */
  Structure build(Entries entries, Options options, PageWriter pages);

  /** Reads what {@link Structure#write} wrote, and through {@code in} any model pages. */
  Structure read(ModelInput in, EntryLayout layout, Options options);
}
