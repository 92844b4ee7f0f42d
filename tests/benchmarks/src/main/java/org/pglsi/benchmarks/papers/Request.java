package org.pglsi.benchmarks.papers;

import java.nio.file.Path;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The command line of {@link Papers}. */
record Request(
    String data,
    int points,
    int sample,
    int pageCapacity,
    int rounds,
    Set<Entrant> entrants,
    boolean race,
    Path out) {
  static final String USAGE =
      "usage: run papers [--data NAME_OR_CSV] [--points N] [--sample N] [--page-capacity N]"
          + " [--rounds N] [--only CONTENDER,...] --out FILE.md";

  static final int LEAST_POINTS = 1000;

  private static final List<String> OPTIONS =
      List.of("--data", "--points", "--sample", "--page-capacity", "--rounds", "--only", "--out");

  static Request parse(String... args) {
    Map<String, String> given = new HashMap<>();
    for (int i = 0; i < args.length; i += 2) {
      if (!OPTIONS.contains(args[i])) {
        throw new IllegalArgumentException("there is no option " + args[i]);
      }
      if (i + 1 == args.length) {
        throw new IllegalArgumentException(args[i] + " needs a value");
      }
      given.put(args[i], args[i + 1]);
    }
    String out = given.get("--out");
    if (out == null) {
      throw new IllegalArgumentException("name the report's file with --out");
    }
    Set<Entrant> entrants = EnumSet.allOf(Entrant.class);
    String only = given.get("--only");
    boolean race = true;
    if (only != null) {
      List<String> names = List.of(only.split(",", -1));
      race = names.contains(Race.KEY);
      entrants.retainAll(
          names.stream().filter(name -> !name.equals(Race.KEY)).map(Entrant::named).toList());
    }
    return new Request(
        given.getOrDefault("--data", "skewed"),
        number(given, "--points", 11_000_000, LEAST_POINTS, 1_000_000_000),
        number(given, "--sample", 500_000, LEAST_POINTS, 1_000_000_000),
        number(given, "--page-capacity", 100, 8, 4095),
        number(given, "--rounds", 3, 1, 999_999),
        entrants,
        race,
        Path.of(out));
  }

  private static int number(
      Map<String, String> given, String name, int usual, int least, int most) {
    String text = given.getOrDefault(name, Integer.toString(usual));
    long value = text.matches("\\d{1,10}") ? Long.parseLong(text) : -1;
    if (value < least || value > most) {
      throw new IllegalArgumentException(
          name + " must be a whole number from " + least + " to " + most + ", not " + text);
    }
    return (int) value;
  }

  boolean partial() {
    return !race || entrants.size() < Entrant.values().length;
  }

  /** A file's name without its directories, which mean nothing to a reader of the report. */
  String dataName() {
    return Path.of(data).getFileName().toString();
  }

  /** The options that all figures of one report share. */
  String settings() {
    return "--data %s --points %s --sample %s --page-capacity %s --rounds %s"
        .formatted(dataName(), points, sample, pageCapacity, rounds);
  }
}
