package org.pglsi.benchmarks.scale;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Builds and queries each kind at each size, and prints the figures as rows for the report. Each
 * step has a JVM of its own, so that its heap is limited and its failure is only a result.
 */
public final class Scale {
  private static final int LIMIT_MINUTES = 15;

  private Scale() {}

  /** Takes a scratch directory, then the sizes and the kinds with commas between. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Path scratch = Path.of(args[0]);
    for (String size : args[1].split(",", -1)) {
      for (String kind : args[2].split(",", -1)) {
        System.err.println("== " + kind + " on " + size + " points");
        remove(scratch);
        Files.createDirectories(scratch);
        Trial trial = new Trial(scratch.resolve("index"), kind, Integer.parseInt(size));
        if (run(BuildStep.class, "-Xmx8g", trial, "scale_build")) {
          run(QueryStep.class, "-Xmx512m", trial, "scale_window_10");
        }
      }
    }
    remove(scratch);
  }

  /** Whether the step succeeded. If not, its problem is printed as the figure {@code metric}. */
  private static boolean run(Class<?> step, String heap, Trial trial, String metric)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(heap, "--add-modules", "jdk.incubator.vector"));
    // As bin/lsi starts the sidecar.
    Path hugePages = Path.of("/sys/kernel/mm/transparent_hugepage/enabled");
    if (Files.exists(hugePages) && Files.readString(hugePages).contains("[madvise]")) {
      command.add("-XX:+UseTransparentHugePages");
    }
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), step.getName()));
    command.addAll(trial.arguments());
    Path errors = trial.directory().resolveSibling("errors");
    Process child = new ProcessBuilder(command).inheritIO().redirectError(errors.toFile()).start();
    if (!child.waitFor(LIMIT_MINUTES, TimeUnit.MINUTES)) {
      child.destroyForcibly().waitFor();
      trial.printProblem(metric, "not done in " + LIMIT_MINUTES + " minutes");
      return false;
    }
    if (child.exitValue() == 0) {
      return true;
    }
    String log = Files.readString(errors);
    System.err.print(log);
    trial.printProblem(
        metric,
        log.contains("OutOfMemoryError")
            ? "out of memory with " + heap
            : log.contains(QueryStep.WRONG) ? QueryStep.WRONG : "exit code " + child.exitValue());
    return false;
  }

  private static void remove(Path directory) throws IOException {
    if (Files.exists(directory)) {
      try (Stream<Path> files = Files.walk(directory)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }
}
