package org.pglsi.benchmarks.papers;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.pglsi.benchmarks.harness.Lap;
import org.pglsi.benchmarks.harness.Workload;

/**
 * Times a kind and a JTS tree in alternating turns of a fraction of a second. Times that are taken
 * minutes apart differ by more than some of these leads, but neighbouring turns meet the same
 * machine.
 */
final class Race {
  static final String KEY = "race";
  static final List<Entrant> RIVALS = List.of(Entrant.STRTREE, Entrant.HPRTREE);
  static final int TURNS = 21;

  /** Enough to run every query once. */
  static final int WARM_TURNS = 8;

  private Race() {}

  /** The subject of a kind's figures against a rival. */
  static String subject(Entrant kind, Entrant rival) {
    return kind.key() + ".against." + rival.key();
  }

  static Figures run(Launcher launcher, Path work) throws IOException {
    Figures figures = new Figures();
    try (Racer str = Racer.start(launcher, Entrant.STRTREE, work);
        Racer hpr = Racer.start(launcher, Entrant.HPRTREE, work)) {
      warm(str);
      warm(hpr);
      for (Entrant kind : Entrant.KINDS) {
        try (Racer racer = Racer.start(launcher, kind, work)) {
          warm(racer);
          compare(subject(kind, Entrant.STRTREE), racer, str, figures);
          compare(subject(kind, Entrant.HPRTREE), racer, hpr, figures);
        }
      }
    }
    return figures;
  }

  private static void warm(Racer racer) throws IOException {
    for (int turn = 0; turn < WARM_TURNS; turn++) {
      for (Workload workload : Workload.WINDOWS) {
        racer.run(workload, turn);
      }
    }
  }

  private static void compare(String subject, Racer kind, Racer rival, Figures figures)
      throws IOException {
    for (Workload workload : Workload.WINDOWS) {
      double[] speeds = new double[TURNS];
      for (int turn = 0; turn < TURNS; turn++) {
        Lap ours = kind.run(workload, turn);
        Lap theirs = rival.run(workload, turn);
        if (ours.rows() != theirs.rows()) {
          throw new IllegalStateException(
              "%s: %s rows against %s in %s"
                  .formatted(subject, ours.rows(), theirs.rows(), workload));
        }
        speeds[turn] = (double) theirs.nanos() / ours.nanos();
      }
      record(subject, workload, speeds, figures);
    }
  }

  static void record(String subject, Workload workload, double[] speeds, Figures figures) {
    double[] sorted = Arrays.stream(speeds).sorted().toArray();
    long won = Arrays.stream(speeds).filter(speed -> speed > 1).count();
    figures.put(subject, Figures.SPEED, workload, sorted[sorted.length / 2]);
    figures.put(subject, Figures.TURNS_WON, workload, (double) won);
  }
}
