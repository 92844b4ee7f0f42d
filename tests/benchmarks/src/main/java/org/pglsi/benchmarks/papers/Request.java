package org.pglsi.benchmarks.papers;

import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.pglsi.benchmarks.harness.Arguments;
import org.pglsi.benchmarks.harness.Testbed;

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

  private static final List<String> OPTIONS =
      List.of("--data", "--points", "--sample", "--page-capacity", "--rounds", "--only", "--out");

  static Request parse(String... args) {
    Arguments given = new Arguments(OPTIONS, args);
    if (!given.words().isEmpty()) {
      throw new IllegalArgumentException("there is no option " + given.words().get(0));
    }
    String out = given.text("--out");
    if (out == null) {
      throw new IllegalArgumentException("name the report's file with --out");
    }
    Set<Entrant> entrants = EnumSet.allOf(Entrant.class);
    String only = given.text("--only");
    boolean race = true;
    if (only != null) {
      List<String> names = List.of(only.split(",", -1));
      race = names.contains(Race.KEY);
      entrants.retainAll(
          names.stream().filter(name -> !name.equals(Race.KEY)).map(Entrant::named).toList());
    }
    return new Request(
        Objects.requireNonNullElse(given.text("--data"), "skewed"),
        Testbed.pointsWanted(given),
        given.number("--sample", 500_000, Testbed.LEAST_POINTS, Testbed.MOST_POINTS),
        given.number("--page-capacity", 100, 8, 4095),
        given.number("--rounds", 3, 1, 999_999),
        entrants,
        race,
        Path.of(out));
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
