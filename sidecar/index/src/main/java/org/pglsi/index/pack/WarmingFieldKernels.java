package org.pglsi.index.pack;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The plain kernels, until a faster twin is ready. Vector code is tens of times slower than plain
 * code before the JIT has compiled it, which can take many seconds on a busy machine. So a thread
 * of its own warms the twin up, and no query does.
 */
final class WarmingFieldKernels implements FieldKernels {
  /** A process that reads few pages would never earn the warm-up back. */
  static final int CALLS_BEFORE_WARMING = 20_000;

  private final PlainFieldKernels plain = new PlainFieldKernels();
  private final Supplier<FieldKernels> warmUp;
  private final AtomicInteger calls = new AtomicInteger();
  private volatile @Nullable FieldKernels warm;

  /** {@code warmUp} may take long. It returns the kernels to use from then on. */
  WarmingFieldKernels(Supplier<FieldKernels> warmUp) {
    this.warmUp = warmUp;
  }

  private FieldKernels current() {
    FieldKernels ready = warm;
    if (ready != null) {
      return ready;
    }
    if (calls.get() < CALLS_BEFORE_WARMING && calls.incrementAndGet() == CALLS_BEFORE_WARMING) {
      Thread thread = new Thread(() -> warm = warmUp.get(), "lsi-kernels");
      thread.setDaemon(true);
      thread.start();
    }
    return plain;
  }

  @Override
  public void keepWithin(
      byte[] page, int start, int width, Selection selected, long least, long greatest) {
    current().keepWithin(page, start, width, selected, least, greatest);
  }

  @Override
  public void decimals(
      byte[] page,
      int start,
      int width,
      Selection selected,
      long base,
      double scale,
      double[] out,
      int first) {
    current().decimals(page, start, width, selected, base, scale, out, first);
  }

  @Override
  public void binaries(
      byte[] page,
      int start,
      int width,
      Selection selected,
      long base,
      int shift,
      double[] out,
      int first) {
    current().binaries(page, start, width, selected, base, shift, out, first);
  }

  @Override
  public void integers(
      byte[] page,
      int start,
      int width,
      Selection selected,
      long base,
      long low,
      int rise,
      long[] out,
      int first) {
    current().integers(page, start, width, selected, base, low, rise, out, first);
  }
}
