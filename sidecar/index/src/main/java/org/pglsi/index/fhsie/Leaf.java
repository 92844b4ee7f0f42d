package org.pglsi.index.fhsie;

import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageWriter;

/** A bottom-level model, decoded, with the pages that hold it. Immutable. */
final class Leaf {
  final Clusters clusters;

  private final Storage storage;
  private final Section[] sections;
  private final int[] slots;
  private final int headWords;

  private Leaf(Clusters clusters, Storage storage, Section[] sections) {
    this.clusters = clusters;
    this.storage = storage;
    this.sections = sections;
    this.slots = storage.slots(clusters.starts);
    this.headWords = Storage.headWords(clusters.centres);
  }

  static Leaf store(Clusters clusters, Storage storage, EntryLayout layout, PageWriter pages) {
    Section[] none = new Section[storage.sections];
    Arrays.fill(none, Section.NONE);
    return new Leaf(clusters, storage, none).with(clusters, layout, pages);
  }

  /** Stores {@code changed} in place of this model. */
  Leaf with(Clusters changed, EntryLayout layout, PageWriter pages) {
    long[][] words = storage.encode(changed, layout);
    Section[] stored = new Section[words.length];
    Arrays.setAll(stored, section -> sections[section].rewrite(words[section], pages));
    return new Leaf(changed, storage, stored);
  }

  static Leaf read(ModelInput in, Storage storage, EntryLayout layout) {
    Section[] sections = new Section[storage.sections];
    Arrays.setAll(sections, section -> Section.read(in));
    List<LongBuffer> words = Arrays.stream(sections).map(section -> section.words(in)).toList();
    return new Leaf(storage.decode(words, layout), storage, sections);
  }

  void write(ModelOutput out) {
    for (Section section : sections) {
      section.write(out);
    }
  }

  LongStream modelPages() {
    return Arrays.stream(sections).flatMapToLong(Section::pages);
  }

  /** Reports the pages with the centres and radii. */
  void consultHead(PageSink sink) {
    sections[0].consult(0, headWords, sink);
  }

  /** Reports the pages with one cluster's block ids, split points and boxes. */
  void consultBlocks(int cluster, PageSink sink) {
    int boxWords = 2 * clusters.centres.dimensions();
    int from = slots[cluster];
    int to = from + clusters.blockCount(cluster);
    if (storage == Storage.T) {
      sections[0].consult(headWords + from * (1 + boxWords), headWords + to * (1 + boxWords), sink);
      return;
    }
    if (storage == Storage.MX) {
      sections[1].consult(from, to, sink);
    } else {
      sections[0].consultAll(sink);
    }
    sections[sections.length - 1].consult(from * boxWords, to * boxWords, sink);
  }

  void offerAll(PageSink sink) {
    for (Section section : sections) {
      section.consultAll(sink);
    }
    sink.offer(clusters.blocks);
  }

  /** Offers the blocks of one cluster whose split points allow an entry of the window. */
  void offer(int cluster, Window window, PageSink sink) {
    int from = clusters.firstBlock(cluster, window.low(0));
    int to = clusters.endBlock(cluster, window.high(0));
    if (from < to) {
      sink.offer(clusters.blocks, from, to);
    }
  }
}
