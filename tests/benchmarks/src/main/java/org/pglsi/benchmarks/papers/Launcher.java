package org.pglsi.benchmarks.papers;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Gives entrants on one testbed their JVMs, all with the same options. */
record Launcher(Path testbed, int points, int pageCapacity) {
  /** The JTS trees need most: about 200 bytes a point, in the old generation. */
  private static final long HEAP_BYTES_PER_POINT = 500;

  /**
   * {@code main} gets the key of what it runs, the testbed's file, the page capacity and then the
   * paths.
   */
  ProcessBuilder command(Class<?> main, String key, Path... paths) {
    long heapMegabytes = 512 + ((HEAP_BYTES_PER_POINT * points) >> 20);
    List<String> words =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules=jdk.incubator.vector",
                "-XX:+UseParallelGC",
                "-Xms" + heapMegabytes + "m",
                "-Xmx" + heapMegabytes + "m",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName(),
                key,
                testbed.toString(),
                Integer.toString(pageCapacity)));
    for (Path path : paths) {
      words.add(path.toString());
    }
    return new ProcessBuilder(words).redirectErrorStream(true);
  }
}
