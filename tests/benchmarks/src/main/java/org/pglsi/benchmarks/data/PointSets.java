package org.pglsi.benchmarks.data;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.zip.GZIPInputStream;

/** The points that benchmarks run on: the papers' distributions, the towns, or a CSV file. */
public final class PointSets {
  private static final Path TOWNS = Path.of("data", "cities.csv.gz");
  private static final int BUFFER_BYTES = 1 << 16;

  /** Receives points one by one, so that a large set need not be held twice. */
  public interface Sink {
    void accept(double x, double y);
  }

  private PointSets() {}

  /**
   * Returns {x[], y[]}. A file, and so the towns, may give fewer than {@code count} points.
   *
   * @param nameOrCsvPath uniform, normal, skewed, zipf, towns, or a CSV file, gzipped or not, with
   *     a header and with x and y as its last two columns
   * @param seed matters only to the four distributions
   */
  public static double[][] load(String nameOrCsvPath, int count, long seed) {
    Columns columns = new Columns(count);
    forEach(nameOrCsvPath, count, seed, columns);
    return columns.resized(columns.size);
  }

  /** Gives the points of {@link #load} to a sink, in the same order. */
  public static void forEach(String nameOrCsvPath, int count, long seed, Sink sink) {
    if (count < 0) {
      throw new IllegalArgumentException("the number of points is negative: " + count);
    }
    Distribution distribution = Distribution.named(nameOrCsvPath);
    if (distribution == null) {
      read(nameOrCsvPath.equals("towns") ? findTowns() : Path.of(nameOrCsvPath), count, sink);
      return;
    }
    SplittableRandom random = new SplittableRandom(seed);
    for (int i = 0; i < count; i++) {
      sink.accept(distribution.x(random), distribution.y(random));
    }
  }

  /** Looks upwards from the classes, since Maven, JMH and the scripts run in different places. */
  private static Path findTowns() {
    String classes = System.getProperty("java.class.path").split(":", 2)[0];
    for (Path start : new Path[] {Path.of(""), Path.of(classes)}) {
      for (Path at = start.toAbsolutePath(); at != null; at = at.getParent()) {
        if (Files.isRegularFile(at.resolve(TOWNS))) {
          return at.resolve(TOWNS);
        }
      }
    }
    throw new IllegalStateException("cannot find " + TOWNS + "; run this inside the clone");
  }

  private static void read(Path file, int count, Sink sink) {
    if (!Files.isRegularFile(file)) {
      throw new IllegalArgumentException(
          file + " is neither a file nor one of uniform, normal, skewed, zipf and towns");
    }
    try (InputStream raw = Files.newInputStream(file);
        InputStream in =
            file.toString().endsWith(".gz") ? new GZIPInputStream(raw, BUFFER_BYTES) : raw;
        BufferedReader lines =
            new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8), BUFFER_BYTES)) {
      lines.readLine();
      int rows = 0;
      String line;
      for (long number = 2; rows < count && (line = lines.readLine()) != null; number++) {
        if (line.isEmpty()) {
          continue;
        }
        int last = line.lastIndexOf(',');
        double x;
        double y;
        try {
          x = Double.parseDouble(line.substring(line.lastIndexOf(',', last - 1) + 1, last));
          y = Double.parseDouble(line.substring(last + 1));
        } catch (NumberFormatException | IndexOutOfBoundsException e) {
          throw new IllegalArgumentException(
              "line " + number + " of " + file + " must end in two numbers, x and y: " + line, e);
        }
        sink.accept(x, y);
        rows++;
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read " + file, e);
    }
  }

  /** Grows as points come, because the count is only a limit for a file. */
  private static final class Columns implements Sink {
    private final int limit;
    private double[][] axes = new double[2][0];
    private int size;

    Columns(int limit) {
      this.limit = limit;
    }

    @Override
    public void accept(double x, double y) {
      if (size == axes[0].length) {
        axes = resized((int) Math.min(limit, Math.max(1024, 2L * size)));
      }
      axes[0][size] = x;
      axes[1][size++] = y;
    }

    double[][] resized(int length) {
      return length == axes[0].length
          ? axes
          : new double[][] {Arrays.copyOf(axes[0], length), Arrays.copyOf(axes[1], length)};
    }
  }
}
