package org.pglsi.benchmarks.papers;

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
import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Hits;
import org.pglsi.benchmarks.yardstick.KdTree;
import org.pglsi.benchmarks.yardstick.Points;

/** Points in random order, whose ids are their positions, and the queries on them. */
final class Testbed {
  private static final int CHUNK = 1 << 16;

  final Points points;
  private final Map<Workload, Box[]> queries = new EnumMap<>(Workload.class);

  private Testbed(Points points) {
    this.points = points;
  }

  static Testbed over(Points points) {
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
            int id = (int) hits.id(hit);
            boxes[i] = boxes[i].union(Box.at(points.x[id], points.y[id]));
          }
        }
      }
      testbed.queries.put(workload, boxes);
    }
    return testbed;
  }

  Box[] queries(Workload workload) {
    return Objects.requireNonNull(queries.get(workload));
  }

  void write(Path file) throws IOException {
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

  static Testbed read(Path file) throws IOException {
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
