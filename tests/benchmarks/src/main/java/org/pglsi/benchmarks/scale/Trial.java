package org.pglsi.benchmarks.scale;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.pglsi.benchmarks.data.PointSets;
import org.pglsi.index.data.EntryLayout;

/** One kind at one size: what the step that builds it and the step that queries it share. */
record Trial(Path directory, String kind, int size) {
  static final EntryLayout LAYOUT = new EntryLayout(2, 0);
  static final UUID BUILD_ID = new UUID(1, 1);

  /** The set on which RSMI's paper varies the size. */
  private static final String SET = "skewed";

  static Trial of(String[] arguments) {
    return new Trial(Path.of(arguments[0]), arguments[1], Integer.parseInt(arguments[2]));
  }

  List<String> arguments() {
    return List.of(directory.toString(), kind, Integer.toString(size));
  }

  /** Generates the first points of the set, the same in every JVM. */
  void points(int count, PointSets.Sink sink) {
    PointSets.forEach(SET, Math.min(count, size), 1, sink);
  }

  void print(String metric, double value) {
    System.out.println(row(metric, Double.toString(value), ""));
  }

  void printProblem(String metric, String problem) {
    System.out.println(row(metric, "", problem));
  }

  /** Prints this JVM's peak resident memory in MiB, which counts mapped files too. */
  void printPeakMemory(String metric) throws IOException {
    for (String line : Files.readAllLines(Path.of("/proc/self/status"))) {
      if (line.startsWith("VmHWM:")) {
        print(metric, Long.parseLong(line.replaceAll("\\D", "")) / 1024.0);
      }
    }
  }

  private String row(String metric, String value, String problem) {
    return String.join("\t", SET, metric, Integer.toString(size), kind, value, problem);
  }
}
