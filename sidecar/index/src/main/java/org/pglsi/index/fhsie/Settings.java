package org.pglsi.index.fhsie;

import java.util.List;
import java.util.Locale;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;

/**
 * The options of one index.
 *
 * @param blockCapacity B
 * @param height h, or 0 for the height rule
 * @param epochs E, the most rounds of k-means
 */
record Settings(
    Storage storage,
    int blockCapacity,
    int height,
    int epochs,
    int samplesPerCentre,
    int radiusPercentile) {
  private static final Option.Choice STORAGE =
      new Option.Choice("storage", List.of("mx", "mxc", "t"));
  private static final Option.Whole CAPACITY = Option.pageCapacity(256);
  private static final Option.Whole HEIGHT = new Option.Whole("height", 0, 0, 6);
  private static final Option.Whole EPOCHS = new Option.Whole("epochs", 10, 0, 1000);
  private static final Option.Whole SAMPLES = new Option.Whole("samples_per_centre", 48, 1, 10_000);
  private static final Option.Whole PERCENTILE = new Option.Whole("radius_percentile", 95, 1, 100);

  static final List<Option> ALL = List.of(STORAGE, CAPACITY, HEIGHT, EPOCHS, SAMPLES, PERCENTILE);

  static Settings of(Options options) {
    return new Settings(
        Storage.valueOf(options.get(STORAGE).toUpperCase(Locale.ROOT)),
        options.get(CAPACITY),
        options.get(HEIGHT),
        options.get(EPOCHS),
        options.get(SAMPLES),
        options.get(PERCENTILE));
  }

  /** §III-A: the least height from which one more level would not halve the cost of training. */
  int heightFor(int entries) {
    if (height > 0) {
      return height;
    }
    double blocks = Math.ceil((double) entries / blockCapacity);
    int levels = 1;
    while (levels * StrictMath.pow(blocks, 1.0 / (levels * (levels + 1))) >= 2 * (levels + 1)) {
      levels++;
    }
    return levels;
  }

  /** K for a model of this many entries, so that {@code levels} end in clusters of one block. */
  int centresFor(int entries, int levels) {
    double blocks = Math.ceil((double) entries / blockCapacity);
    long centres = Math.round(StrictMath.pow(blocks, 1.0 / levels));
    return (int) Math.max(1, Math.min(Centres.MAX_COUNT, centres));
  }
}
