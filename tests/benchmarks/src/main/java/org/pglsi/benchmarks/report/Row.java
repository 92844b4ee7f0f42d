package org.pglsi.benchmarks.report;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One measurement of every index. An index that failed or answered wrongly has a problem and no
 * value, so it can never be the best.
 */
record Row(
    String data, String metric, long n, Map<Kind, Double> values, Map<Kind, String> problems) {
  /** Whether the values are per second. For all others, less is better. */
  boolean isRate() {
    return metric.startsWith("clients_") || metric.startsWith("reads_") || metric.equals("writes");
  }

  List<Kind> kinds() {
    return Stream.concat(values.keySet().stream(), problems.keySet().stream()).sorted().toList();
  }

  List<Kind> learnedKinds() {
    return kinds().stream().filter(Kind::learned).toList();
  }

  Optional<Double> value(Kind kind) {
    return Optional.ofNullable(values.get(kind));
  }

  /** How many times better {@code kind} is than {@code peer}. */
  Optional<Double> times(Kind kind, Kind peer) {
    return value(kind)
        .flatMap(own -> value(peer).map(other -> isRate() ? own / other : other / own))
        .filter(Double::isFinite);
  }

  Optional<Kind> best() {
    return values.entrySet().stream()
        .filter(entry -> entry.getKey().learned())
        .min(Comparator.comparingDouble(entry -> isRate() ? -entry.getValue() : entry.getValue()))
        .map(Map.Entry::getKey);
  }

  String title() {
    String size = Markdown.whole(n);
    return switch (metric) {
      case "window" -> "Window, N=" + size;
      case "count" -> "Count, N=" + size;
      case "count_written" -> "Count, N=" + size + ", not all-visible";
      case "knn" -> "Nearest, k=" + size;
      case "heap" -> "From the heap, N=" + size;
      case "clients_1" -> "pgbench, 1 client, N=" + size;
      case "clients_8" -> "pgbench, 8 clients, N=" + size;
      case "insert" -> "Insert " + size + " rows";
      case "caught_up" -> "Until the sidecar has caught up";
      case "build" -> "Build, seconds";
      case "bytes" -> "Bytes per point";
      case "bytes_with_id" -> "Bytes per point, with `INCLUDE (id)`";
      case "cold_first" -> "First window, N=" + size;
      case "cold_next" -> "Each later window";
      case "reads_alone" -> "Windows of N=" + size + ", no writer";
      case "reads_beside_writer" -> "Windows of N=" + size + ", beside the writer";
      case "writes" -> "The writer's inserts meanwhile";
      default -> metric + " at " + size + " points";
    };
  }
}
