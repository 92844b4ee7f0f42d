package org.pglsi.index;

import java.io.IOException;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.data.TrainingMemory;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageReader;

/** Makes the version that follows a pinned one. It comes pinned once; a failure leaves no trace. */
final class Successor {
  private Successor() {}

  /** By the kind's update, or by training if that is cheaper. {@code base} is its file's newest. */
  static IndexVersion of(
      IndexDirectory directory,
      IndexVersion base,
      Changes changes,
      Mark mark,
      BooleanSupplier cancelled)
      throws IOException {
    Delta delta = changes.net();
    if (base.contents.drift.retrainsFor(delta.size())
        && TrainingMemory.suitsAnUpdate(changes.layout(), base.entries() + delta.size())) {
      try {
        return retrained(directory, base, delta, mark, cancelled);
      } catch (OutOfMemoryError e) {
        // Other work has the heap. The update needs room only for the changes.
      }
    }
    try (PageEditor pages = new PageEditor(base.snapshot, cancelled)) {
      Contents contents = base.contents.update(delta, pages);
      return new IndexVersion(contents, pages.commit(), base.generation, mark);
    }
  }

  /** By training on the entries of {@code base} and {@code delta}, in a new page file. */
  static IndexVersion retrained(
      IndexDirectory directory,
      IndexVersion base,
      Delta delta,
      Mark mark,
      BooleanSupplier cancelled)
      throws IOException {
    Entries inserts = delta.inserts();
    Entries all = new Entries(inserts.layout(), Math.toIntExact(base.entries() + inserts.size()));
    PageReader reader = new PageReader();
    for (PageList pages : base.contents.pageLists()) {
      if (cancelled.getAsBoolean()) {
        throw new CancellationException("the training was cancelled");
      }
      for (int page = 0; page < pages.size(); page++) {
        reader.read(base.file, pages.ref(page), all);
      }
    }
    if (delta.deletes().size() > 0) {
      EntrySet.of(delta.deletes()).removeFrom(all);
    }
    all.addRange(inserts, 0, inserts.size());
    return directory.train(all, mark, cancelled);
  }
}
