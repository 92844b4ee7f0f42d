package org.pglsi.benchmarks.harness;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import org.pglsi.benchmarks.data.PointSets;
import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Hits;
import org.pglsi.benchmarks.yardstick.KdTree;
import org.pglsi.benchmarks.yardstick.Points;

/** Points in random order, whose ids are their positions, and the queries on them. */
public final class Testbed {
  public static final int LEAST_POINTS = 1000;
  public static final int MOST_POINTS = 1_000_000_000;

  private static final int CHUNK = 1 << 16;

  public final Points points;
  private final Map<Workload, Box[]> queries = new EnumMap<>(Workload.class);

  private Testbed(Points points) {
    this.points = points;
  }

  /** The value of {@code --points}. Its default takes in the whole coast. */
  public static int pointsWanted(Arguments arguments) {
    return arguments.number("--points", 11_000_000, LEAST_POINTS, MOST_POINTS);
  }

  /** Loads a set as {@link PointSets#load} does, or throws an {@link IllegalArgumentException}. */
  public static Points shuffledPoints(String nameOrCsvPath, int most) {
    double[][] axes = PointSets.load(nameOrCsvPath, most, 1);
    if (axes[0].length < LEAST_POINTS) {
      throw new IllegalArgumentException(
          nameOrCsvPath + " has " + axes[0].length + " points; give at least " + LEAST_POINTS);
    }
    for (double[] axis : axes) {
      if (!Arrays.stream(axis).allMatch(Double::isFinite)) {
        throw new IllegalArgumentException(
            nameOrCsvPath + " has a NaN or an infinity, which no yardstick takes; remove it");
      }
      // The same seed gives both axes the same order.
      shuffle(axis, new SplittableRandom(2));
    }
    return new Points(axes[0], axes[1]);
  }

  private static void shuffle(double[] values, SplittableRandom random) {
    for (int i = values.length - 1; i > 0; i--) {
      int other = random.nextInt(i + 1);
      double value = values[i];
      values[i] = values[other];
      values[other] = value;
    }
  }

  public static Testbed over(Points points) {
    Testbed testbed = new Testbed(points);
    KdTree tree = new KdTree(points, 32);
    SplittableRandom random = new SplittableRandom(1);
    Hits hits = new Hits();
    for (Workload workload : Workload.ALL) {
      Box[] boxes = new Box[workload.queries];
      for (int i = 0; i < boxes.length; i++) {
        int origin = random.nextInt(points.size());
        boxes[i] = Box.at(points.x[origin], points.y[origin]);
        if (Workload.WINDOWS.contains(workload)) {
          tree.nearest(points.x[origin], points.y[origin], workload.neighbours, hits.clear());
          for (int hit = 0; hit < hits.size(); hit++) {
            boxes[i] = boxes[i].union(Box.at(hits.x(hit), hits.y(hit)));
          }
        }
      }
      testbed.queries.put(workload, boxes);
    }
    return testbed;
  }

  public Box[] queries(Workload workload) {
    return Objects.requireNonNull(queries.get(workload));
  }

  public void write(Path file) throws IOException {
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
      out.writeInt(points.size());
      write(points.x, out);
      write(points.y, out);
      for (Workload workload : Workload.ALL) {
        for (Box box : queries(workload)) {
          out.writeDouble(box.x0());
          out.writeDouble(box.y0());
          out.writeDouble(box.x1());
          out.writeDouble(box.y1());
        }
      }
    }
  }

  private static void write(double[] column, OutputStream out) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(CHUNK * Double.BYTES);
    for (int at = 0; at < column.length; at += CHUNK) {
      int count = Math.min(CHUNK, column.length - at);
      buffer.asDoubleBuffer().put(column, at, count);
      out.write(buffer.array(), 0, count * Double.BYTES);
    }
  }

  public static Testbed read(Path file) throws IOException {
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(file)))) {
      int size = in.readInt();
      Testbed testbed = new Testbed(new Points(read(size, in), read(size, in)));
      for (Workload workload : Workload.ALL) {
        double[] sides = read(4 * workload.queries, in);
        Box[] boxes = new Box[workload.queries];
        Arrays.setAll(
            boxes,
            i -> new Box(sides[4 * i], sides[4 * i + 1], sides[4 * i + 2], sides[4 * i + 3]));
        testbed.queries.put(workload, boxes);
      }
      return testbed;
    }
  }

  private static double[] read(int size, DataInputStream in) throws IOException {
    double[] column = new double[size];
    byte[] bytes = new byte[CHUNK * Double.BYTES];
    for (int at = 0; at < size; at += CHUNK) {
      int count = Math.min(CHUNK, size - at);
      in.readFully(bytes, 0, count * Double.BYTES);
      ByteBuffer.wrap(bytes).asDoubleBuffer().get(column, at, count);
    }
    return column;
  }
}
