package org.pglsi.e2e.model;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Counts what happened in a run, in named groups. */
final class Tally {
  private final Map<String, Map<String, Long>> groups = new TreeMap<>();

  synchronized void add(String group, Object name, long amount) {
    groups
        .computeIfAbsent(group, unused -> new TreeMap<>())
        .merge(name.toString(), amount, Long::sum);
  }

  void count(String group, Object name) {
    add(group, name, 1);
  }

  synchronized long get(String group, Object name) {
    return groups.getOrDefault(group, Map.of()).getOrDefault(name.toString(), 0L);
  }

  @Override
  public synchronized String toString() {
    return groups.entrySet().stream()
        .map(group -> "  " + group.getKey() + ": " + group.getValue())
        .collect(Collectors.joining("\n"));
  }
}
