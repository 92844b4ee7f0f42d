package org.pglsi.index;

import java.util.Arrays;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageWriter;

/** One immutable state of an index: the trained structure, and beside it the odd entries. */
public final class IndexVersion {
  private static final int ODD_PAGE_CAPACITY = 256;

  final PageFile file;
  final Structure structure;

  /** Entries with a NULL, NaN or infinite coordinate. The boxes of these pages mean nothing. */
  final PageList oddPages;

  /** One box that holds every finite entry. */
  final double[] bounds;

  private final long entries;

  private IndexVersion(
      PageFile file, Structure structure, PageList oddPages, double[] bounds, long entries) {
    this.file = file;
    this.structure = structure;
    this.oddPages = oddPages;
    this.bounds = bounds;
    this.entries = entries;
  }

  /** Trains on {@code entries}, which it reorders and shortens. */
  static IndexVersion build(IndexDefinition definition, Entries entries, PageWriter pages) {
    int total = entries.size();
    Entries odd = removeOdd(entries);
    PageList oddPages =
        pages.write(odd, KeySort.identity(odd.size()), 0, odd.size(), ODD_PAGE_CAPACITY);
    double[] bounds = Boxes.empty(entries.dimensions(), 1);
    Boxes.include(bounds, 0, entries, 0, entries.size());
    Structure structure = definition.kind().build(entries, definition.options(), pages);
    return new IndexVersion(pages.file(), structure, oddPages, bounds, total);
  }

  private static Entries removeOdd(Entries entries) {
    Entries odd = new Entries(entries.layout(), 0);
    int kept = 0;
    for (int i = 0; i < entries.size(); i++) {
      if (entries.isFinite(i)) {
        entries.set(kept++, entries, i);
      } else {
        odd.addRange(entries, i, i + 1);
      }
    }
    entries.resize(kept);
    return odd;
  }

  static IndexVersion read(ModelInput in, IndexDefinition definition, PageFile file) {
    long entries = in.readLong();
    double[] bounds = in.readDoubles();
    PageList oddPages = PageList.read(in);
    Structure structure = definition.kind().read(in, definition.layout(), definition.options());
    return new IndexVersion(file, structure, oddPages, bounds, entries);
  }

  void write(ModelOutput out) {
    out.writeLong(entries);
    out.writeDoubles(bounds);
    oddPages.write(out);
    structure.write(out);
  }

  public long entries() {
    return entries;
  }

  public Structure structure() {
    return structure;
  }

  /** The minima, then the maxima, of the finite entries. */
  public double[] bounds() {
    return Arrays.copyOf(bounds, bounds.length);
  }
}
