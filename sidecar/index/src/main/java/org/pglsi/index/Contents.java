package org.pglsi.index;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.query.PageSample;
import org.pglsi.index.spi.BlockKind;
import org.pglsi.index.spi.BlockStructure;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.BlockTree;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageMover;
import org.pglsi.index.store.PageWriter;
import org.pglsi.index.store.Snapshot;
import org.pglsi.index.store.Words;

/**
 * What one version holds: the trained structure, and beside it the odd entries. Immutable.
 *
 * <p>It is the root block. Its words are the dimensions, the bytes of payload, the {@link Drift}
 * and the bounds. Where the file or the kind has no blocks, it is written out in each manifest.
 */
final class Contents extends Block {
  private static final int STRUCTURE = 0;
  private static final int ODD_PAGES = 1;
  private static final int SAMPLE = 2;
  private static final int DRIFT_AT = 2;
  private static final int BOUNDS_AT = 5;

  final Structure structure;
  final OddPages oddPages;

  /** One box that holds every finite entry. Only training shrinks it. */
  final double[] bounds;

  final Drift drift;

  /** Model pages of format 3 that are now blocks in memory. Their manifest may still need them. */
  private final long[] formerModelPages;

  private Contents(Block root, Structure structure, OddPages oddPages, long... formerModelPages) {
    super(root);
    this.structure = structure;
    this.oddPages = oddPages;
    this.formerModelPages = formerModelPages;
    this.bounds = Boxes.load(words, BOUNDS_AT, new double[2 * (int) words[0]]);
    this.drift = new Drift(words[DRIFT_AT], words[DRIFT_AT + 1], words[DRIFT_AT + 2]);
  }

  private static Contents of(
      EntryLayout layout,
      Structure structure,
      OddPages oddPages,
      double[] bounds,
      Drift drift,
      long... formerModelPages) {
    PageSample sample = PageSample.of(structure::forEachPageList, layout.dimensions());
    Block root = new Block(wordsOf(layout, drift, bounds), rootOf(structure), oddPages, sample);
    return new Contents(root, structure, oddPages, formerModelPages);
  }

  private static long[] wordsOf(EntryLayout layout, Drift drift, double[] bounds) {
    return new Words(BOUNDS_AT + bounds.length)
        .add(layout.dimensions())
        .add(layout.payloadBytes())
        .add(drift.entries())
        .add(drift.trained())
        .add(drift.changes())
        .addReals(bounds)
        .finish();
  }

  private static @Nullable Block rootOf(Structure structure) {
    return structure instanceof BlockStructure blocks ? blocks.root() : null;
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return link == SAMPLE ? new PageSample(stored, bounds.length / 2) : stored;
  }

  /** As of the training. */
  PageSample sample() {
    return (PageSample) child(SAMPLE);
  }

  /** Trains on {@code entries}, which it reorders and shortens. */
  static Contents train(IndexDefinition definition, Entries entries, PageWriter pages) {
    int total = entries.size();
    OddPages oddPages = OddPages.takeFrom(entries, pages);
    double[] bounds = Boxes.empty(entries.dimensions(), 1);
    Boxes.include(bounds, 0, entries, 0, entries.size());
    Structure structure = definition.kind().build(entries, definition.options(), pages);
    return of(definition.layout(), structure, oddPages, bounds, new Drift(total, total, 0));
  }

  /** The same models over copies of all pages. The structure must be a {@link BlockStructure}. */
  Contents moved(EntryLayout layout, PageMover pages) {
    return of(
        layout, ((BlockStructure) structure).moved(pages), oddPages.moved(pages), bounds, drift);
  }

  /** Applies {@code delta} by the kind's own algorithms. */
  Contents update(Delta delta, PageEditor pages) {
    long changes = delta.size();
    if (changes == 0) {
      return this;
    }
    Entries deletes = delta.deletes();
    Entries inserts = delta.inserts();
    OddPages odd = oddPages.update(deletes, inserts, pages);
    double[] grown = bounds.clone();
    Boxes.include(grown, 0, inserts, 0, inserts.size());
    Structure updated =
        deletes.size() + inserts.size() == 0
            ? structure
            : structure.update(deletes, inserts, pages);
    Block root =
        revised(wordsOf(inserts.layout(), drift.after(changes, pages.entriesGained()), grown))
            .relink(STRUCTURE, rootOf(updated))
            .relink(ODD_PAGES, odd);
    Contents next = new Contents(root, updated, odd, formerModelPages);
    if (isStored()) {
      pages.replaceBlocks(this, next);
    }
    return next;
  }

  /** A list for each group of odd pages, then the structure's. */
  List<PageList> pageLists() {
    List<PageList> lists = new ArrayList<>();
    oddPages.groups().forEach(group -> lists.add(group.pages()));
    structure.forEachPageList(lists::add);
    return lists;
  }

  long[] modelPages() {
    return join(structure.modelPages(), formerModelPages);
  }

  /** All that it uses of {@code file} beside the pages of entries. */
  long[] modelPagesAndBlocks(PageFile file) {
    return isStored() ? join(modelPages(), BlockTree.refs(this, file)) : modelPages();
  }

  private static long[] join(long[] first, long[] second) {
    return LongStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray();
  }

  /** Takes over {@code file}, in which only the pages of these contents are in use. */
  Snapshot firstSnapshot(PageFile file) {
    return Snapshot.first(file, pageLists(), modelPagesAndBlocks(file));
  }

  /** Takes the place of a root that was just read. */
  static Contents open(Block root, IndexDefinition definition, BlockKind kind) {
    EntryLayout layout = definition.layout();
    BlockStructure structure = kind.open(root.child(STRUCTURE), layout, definition.options());
    OddPages oddPages = new OddPages(root.child(ODD_PAGES), layout.dimensions());
    root.adopted(STRUCTURE, structure.root());
    root.adopted(ODD_PAGES, oddPages);
    return new Contents(root, structure, oddPages);
  }

  /** Reads what {@link #write} put in a manifest. */
  static Contents read(ModelInput in, IndexDefinition definition) {
    Drift drift = new Drift(in.readLong(), in.readLong(), in.readLong());
    double[] bounds = in.readDoubles();
    OddPages oddPages = OddPages.read(in, definition.layout().dimensions());
    Structure structure = definition.kind().read(in, definition.layout(), definition.options());
    Set<Long> former = new HashSet<>(in.modelPagesRead());
    Arrays.stream(structure.modelPages()).forEach(former::remove);
    long[] formerModelPages = former.stream().mapToLong(Long::longValue).toArray();
    return of(definition.layout(), structure, oddPages, bounds, drift, formerModelPages);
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
