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
    List<String> contests,
    Path out) {
  static final String USAGE =
      "usage: run papers [--data NAME_OR_CSV] [--points N] [--sample N] [--page-capacity N]"
          + " [--rounds N] [--only CONTENDER,...] --out FILE.md";

  private static final List<String> OPTIONS =
      List.of("--data", "--points", "--sample", "--page-capacity", "--rounds", "--only", "--out");

  /** The experiments in which several contenders take turns. */
  private static final List<String> CONTESTS = List.of(Learning.KEY, Race.KEY);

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
    List<String> contests = CONTESTS;
    if (only != null) {
      List<String> names = List.of(only.split(",", -1));
      contests = CONTESTS.stream().filter(names::contains).toList();
      entrants.retainAll(
          names.stream().filter(name -> !CONTESTS.contains(name)).map(Entrant::named).toList());
    }
    return new Request(
        Objects.requireNonNullElse(given.text("--data"), "skewed"),
        Testbed.pointsWanted(given),
        given.number("--sample", 500_000, Testbed.LEAST_POINTS, Testbed.MOST_POINTS),
        given.number("--page-capacity", 100, 8, 4095),
        given.number("--rounds", 3, 1, 999_999),
        entrants,
        contests,
        Path.of(out));
  }

  boolean partial() {
    return contests.size() < CONTESTS.size() || entrants.size() < Entrant.values().length;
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
