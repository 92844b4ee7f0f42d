package org.pglsi.index.fhsie;

import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.ModelPages;
import org.pglsi.index.store.PageWriter;

/** The model pages that hold one array of words. Immutable. */
final class Section {
  static final Section NONE = new Section(new long[0]);

  private final long[] pages;

  private Section(long[] pages) {
    this.pages = pages;
  }

  /** The section with these words in place of its own. Pages that do not change are shared. */
  Section rewrite(long[] words, PageWriter writer) {
    return new Section(writer.writeModel(words, pages));
  }

  static Section read(ModelInput in) {
    return new Section(in.readLongs());
  }

  void write(ModelOutput out) {
    out.writeLongs(pages);
  }

  LongBuffer words(ModelInput in) {
    return LongBuffer.wrap(in.readModel(pages));
  }

  LongStream pages() {
    return Arrays.stream(pages);
  }

  /** Reports the pages of the words {@code from..to)} as used by a query. */
  void consult(int from, int to, PageSink sink) {
    for (int page = from / ModelPages.WORDS; from < to && page * ModelPages.WORDS < to; page++) {
      sink.consult(pages[page]);
    }
  }

  void consultAll(PageSink sink) {
    for (long page : pages) {
      sink.consult(page);
    }
  }

  static void putDoubles(LongBuffer out, double[] values, int from, int count) {
    for (int i = from; i < from + count; i++) {
      out.put(Double.doubleToRawLongBits(values[i]));
    }
  }

  static void getDoubles(LongBuffer in, double[] values, int from, int count) {
    for (int i = from; i < from + count; i++) {
      values[i] = Double.longBitsToDouble(in.get());
    }
  }
}
