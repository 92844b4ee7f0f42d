package org.pglsi.benchmarks.papers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.pglsi.benchmarks.harness.Scratch;
import org.pglsi.benchmarks.harness.Testbed;
import org.pglsi.benchmarks.yardstick.Points;

/** The command that tests the papers' claims in the library alone, and writes a Markdown report. */
public final class Papers {
  private static final String RUN = "run";
  private static final String SETTINGS = "settings";

  private final Request request;
  private final Path work;
  private final Path figuresFile;
  private final Figures figures = new Figures();
  private final Map<Entrant, Figures> earlierRounds = new EnumMap<>(Entrant.class);
  private final long start = System.nanoTime();

  private Papers(Request request, Path work) {
    this.request = request;
    this.work = work;
    this.figuresFile = Path.of(request.out() + ".figures");
  }

  public static void main(String[] args) throws IOException {
    try (Scratch scratch = Scratch.create()) {
      new Papers(Request.parse(args), scratch.path()).run();
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage() + "\n" + Request.USAGE);
      System.exit(2);
    } catch (IllegalStateException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
  }

  private void run() throws IOException {
    resume();
    int size = prepare();
    int sample = Math.min(size, request.sample());
    List<Entrant> counted = new ArrayList<>(request.entrants());
    counted.removeAll(Entrant.TIMED);
    // A slow spell of the machine outlasts a contender, so each has turns that lie minutes apart.
    for (int round = 0; round < request.rounds(); round++) {
      for (Entrant entrant : Entrant.TIMED) {
        if (request.entrants().contains(entrant)) {
          launch(entrant, size);
        }
      }
    }
    if (request.contests().contains(Learning.KEY)) {
      figures.addAll(launch(Learning.class, Learning.KEY, size));
      figures.write(figuresFile);
    }
    if (request.contests().contains(Race.KEY)) {
      figures.addAll(Race.run(launcher(size), work));
      figures.write(figuresFile);
      progress("raced the kinds against the JTS trees");
    }
    launchInPairs(counted, size, sample);
    Files.writeString(request.out(), new Report(request, figures, size, sample).markdown());
    progress("wrote " + request.out());
  }

  /** A partial run keeps the other figures. */
  private void resume() throws IOException {
    if (!Files.isDirectory(request.out().toAbsolutePath().resolveSibling(""))) {
      throw new IllegalArgumentException("create the directory of " + request.out() + " first");
    }
    if (request.partial() && Files.exists(figuresFile)) {
      figures.addAll(Figures.read(figuresFile));
      if (!figures.text(RUN, SETTINGS).equals(request.settings())) {
        throw new IllegalArgumentException(
            "%s was measured with %s; give those options, or another --out"
                .formatted(figuresFile, figures.text(RUN, SETTINGS)));
      }
    }
    figures.putText(RUN, SETTINGS, request.settings());
  }

  /** Writes the testbeds, and returns the number of points. */
  private int prepare() throws IOException {
    Points points = Testbed.shuffledPoints(request.data(), request.points());
    int size = points.size();
    Testbed.over(points).write(testbed(size));
    if (request.sample() < size && request.entrants().stream().anyMatch(Entrant::onSample)) {
      Testbed.over(points.slice(0, request.sample())).write(testbed(request.sample()));
    }
    progress("made the queries for " + size + " points");
    return size;
  }

  private Path testbed(int size) {
    return work.resolve(size + ".testbed");
  }

  private Launcher launcher(int size) {
    return new Launcher(testbed(size), size, request.pageCapacity());
  }

  /** Nothing is timed in these, so two can run at once. */
  private void launchInPairs(List<Entrant> entrants, int size, int sample) {
    Queue<Entrant> waiting = new ConcurrentLinkedQueue<>(entrants);
    Runnable worker =
        () -> {
          for (Entrant next = waiting.poll(); next != null; next = waiting.poll()) {
            launch(next, next.onSample() ? sample : size);
          }
        };
    CompletableFuture<Void> second = CompletableFuture.runAsync(worker);
    try {
      worker.run();
    } finally {
      waiting.clear();
      second.join();
    }
  }

  private void launch(Entrant entrant, int size) {
    try {
      accept(entrant, launch(Trial.class, entrant.key(), size));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Figures launch(Class<?> main, String key, int size) throws IOException {
    Path result = work.resolve(key + ".figures");
    try (Scratch home = new Scratch(Files.createDirectory(work.resolve(key)))) {
      Process trial = launcher(size).command(main, key, home.path(), result).start();
      String output = new String(trial.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (trial.onExit().join().exitValue() != 0) {
        throw new IllegalStateException(key + " failed:\n" + output);
      }
    }
    progress("measured " + key);
    return Figures.read(result);
  }

  /** Saves after each entrant, so that a broken run can be finished with --only. */
  private synchronized void accept(Entrant entrant, Figures measured) throws IOException {
    Figures earlier = earlierRounds.put(entrant, measured);
    if (earlier != null) {
      measured.keepLeastTimes(earlier);
    }
    figures.addAll(measured);
    figures.requireAgreement();
    figures.write(figuresFile);
  }

  private void progress(String step) {
    System.err.printf(Locale.ROOT, "%4.0f s  %s%n", (System.nanoTime() - start) / 1e9, step);
  }
}
