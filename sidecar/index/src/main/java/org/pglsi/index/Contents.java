package org.pglsi.index;

import java.util.ArrayList;
import java.util.List;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Entries;
import org.pglsi.index.query.PageSample;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageWriter;
import org.pglsi.index.store.Snapshot;

/** What one version holds: the trained structure, and beside it the odd entries. Immutable. */
final class Contents {
  final Structure structure;

  final OddPages oddPages;

  /** One box that holds every finite entry. Only training shrinks it. */
  final double[] bounds;

  final Drift drift;

  /** As of the training, or of the opening of the files. */
  final PageSample sample;

  private Contents(Structure structure, OddPages oddPages, double[] bounds, Drift drift) {
    this(
        structure,
        oddPages,
        bounds,
        drift,
        PageSample.of(structure::forEachPageList, bounds.length / 2));
  }

  private Contents(
      Structure structure, OddPages oddPages, double[] bounds, Drift drift, PageSample sample) {
    this.sample = sample;
    this.structure = structure;
    this.oddPages = oddPages;
    this.bounds = bounds;
    this.drift = drift;
  }

  /** Trains on {@code entries}, which it reorders and shortens. */
  static Contents train(IndexDefinition definition, Entries entries, PageWriter pages) {
    int total = entries.size();
    OddPages oddPages = OddPages.takeFrom(entries, pages);
    double[] bounds = Boxes.empty(entries.dimensions(), 1);
    Boxes.include(bounds, 0, entries, 0, entries.size());
    Structure structure = definition.kind().build(entries, definition.options(), pages);
    return new Contents(structure, oddPages, bounds, new Drift(total, total, 0));
  }

  /** Applies {@code delta} by the kind's own algorithms. */
  Contents update(Delta delta, PageEditor pages) {
    long changes = delta.size();
    Entries deletes = delta.deletes();
    Entries inserts = delta.inserts();
    OddPages odd = oddPages.update(deletes, inserts, pages);
    double[] grown = bounds.clone();
    Boxes.include(grown, 0, inserts, 0, inserts.size());
    Structure updated =
        deletes.size() + inserts.size() == 0
            ? structure
            : structure.update(deletes, inserts, pages);
    return new Contents(updated, odd, grown, drift.after(changes, pages.entriesGained()), sample);
  }

  /** A list for each group of odd pages, then the structure's. */
  List<PageList> pageLists() {
    List<PageList> lists = new ArrayList<>();
    oddPages.groups().forEach(group -> lists.add(group.pages()));
    structure.forEachPageList(lists::add);
    return lists;
  }

  /** Takes over {@code file}, in which only the pages of these contents are in use. */
  Snapshot firstSnapshot(PageFile file) {
    return Snapshot.first(file, pageLists(), structure.modelPages());
  }

  static Contents read(ModelInput in, IndexDefinition definition) {
    Drift drift = new Drift(in.readLong(), in.readLong(), in.readLong());
    double[] bounds = in.readDoubles();
    OddPages oddPages = OddPages.read(in);
    Structure structure = definition.kind().read(in, definition.layout(), definition.options());
    return new Contents(structure, oddPages, bounds, drift);
  }

  void write(ModelOutput out) {
    out.writeLong(drift.entries());
    out.writeLong(drift.trained());
    out.writeLong(drift.changes());
    out.writeDoubles(bounds);
    oddPages.write(out);
    structure.write(out);
  }
}
