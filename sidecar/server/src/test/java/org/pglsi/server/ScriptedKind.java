package org.pglsi.server;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.pglsi.index.IndexKinds;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.spi.IndexKind;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageWriter;

/** LISA, with an option that makes it stall or fail as a large index can. */
public final class ScriptedKind implements IndexKind {
  static final AtomicInteger TRAININGS = new AtomicInteger();

  /** A slow open waits for one permit. */
  static final Semaphore OPEN_GATE = new Semaphore(0);

  private static final Option.Choice SCRIPT =
      new Option.Choice(
          "script", List.of("none", "endless", "full_heap", "full_disk", "bug", "slow_open"));

  @Override
  public String name() {
    return "scripted";
  }

  @Override
  public List<Option> options() {
    return List.of(SCRIPT);
  }

  @Override
  public Structure build(Entries entries, Options options, PageWriter pages) {
    TRAININGS.incrementAndGet();
    Structure structure = IndexKinds.named("lisa").build(entries, options, pages);
    while (options.get(SCRIPT).equals("endless")) {
      pages.checkCancelled();
      LockSupport.parkNanos(100_000);
    }
    switch (options.get(SCRIPT)) {
      case "full_heap" -> entries.resize(2_000_000_000);
      case "full_disk" ->
          throw new UncheckedIOException(new IOException("No space left on device"));
      case "bug" -> throw new IllegalArgumentException("a scripted bug");
      default -> {}
    }
    return structure;
  }

  @Override
  public Structure read(ModelInput in, EntryLayout layout, Options options) {
    if (options.get(SCRIPT).equals("slow_open")) {
      OPEN_GATE.acquireUninterruptibly();
    }
    return IndexKinds.named("lisa").read(in, layout, options);
  }
}
