package org.pglsi.index.kernel;

import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;

/** The hot loops over a page of finite entries. Every implementation gives the same bits. */
public interface PageKernels {
  /** The implementation that queries use. */
  PageKernels ACTIVE = KernelChoice.choose(PageKernels.class, new PlainPageKernels());

  /** Writes the positions of the entries inside a finite window, ascending; returns how many. */
  int filter(Entries entries, Window window, int[] matches);

  /** As {@link #filter}, but tests one axis only. */
  int filterOn(int axis, Entries entries, Window window, int[] matches);

  /** Writes the distance of each entry from {@code from} on at its own position in {@code out}. */
  void distances(Entries entries, int from, double[] origin, double[] out);
}
