package org.pglsi.benchmarks.papers;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.pglsi.benchmarks.harness.Lap;
import org.pglsi.benchmarks.harness.Scratch;
import org.pglsi.benchmarks.harness.Testbed;
import org.pglsi.benchmarks.harness.Workload;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.Hits;

/** An entrant that waits in a JVM of its own, and runs some of its queries whenever it is asked. */
public final class Racer implements Closeable {
  /** Tells a reply from whatever else the JVM prints. */
  private static final String REPLY = "reply ";

  private final Entrant entrant;
  private final Scratch home;
  private final Process process;
  private final BufferedReader replies;

  private Racer(Entrant entrant, Scratch home, Process process) {
    this.entrant = entrant;
    this.home = home;
    this.process = process;
    this.replies = process.inputReader(UTF_8);
  }

  /** Returns once the entrant is built. */
  static Racer start(Launcher launcher, Entrant entrant, Path work) throws IOException {
    Scratch home = new Scratch(Files.createDirectory(work.resolve(entrant.key())));
    Racer racer =
        new Racer(entrant, home, launcher.command(Racer.class, entrant.key(), home.path()).start());
    racer.reply();
    return racer;
  }

  /** The turn's number chooses its queries. */
  Lap run(Workload workload, int turn) throws IOException {
    process.getOutputStream().write((workload + " " + turn + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
    String[] words = reply().split(" ", -1);
    return new Lap(Long.parseLong(words[0]), Long.parseLong(words[1]));
  }

  private String reply() throws IOException {
    StringBuilder output = new StringBuilder();
    for (String line = replies.readLine(); line != null; line = replies.readLine()) {
      if (line.startsWith(REPLY)) {
        return line.substring(REPLY.length());
      }
      output.append('\n').append(line);
    }
    throw new IllegalStateException(entrant.key() + " failed:" + output);
  }

  @Override
  public void close() throws IOException {
    process.destroy();
    process.onExit().join();
    home.close();
  }

  /** Takes an entrant, a testbed's file, the page capacity and an empty directory. */
  public static void main(String[] args) throws IOException {
    Testbed testbed = Testbed.read(Path.of(args[1]));
    // As in a trial. Collections lay a tree's objects out, which matters much to JTS's speed.
    System.gc();
    try (Contender contender =
            Entrant.named(args[0]).build(testbed, Integer.parseInt(args[2]), Path.of(args[3]));
        BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      System.gc();
      System.out.println(REPLY + "built");
      Hits hits = new Hits();
      for (String order = orders.readLine(); order != null; order = orders.readLine()) {
        String[] words = order.split(" ", -1);
        Workload workload = Workload.valueOf(words[0]);
        int first = Integer.parseInt(words[1]) * workload.checked;
        Lap lap = Lap.run(contender, testbed, workload, first, workload.checked, hits);
        System.out.println(REPLY + lap.nanos() + " " + lap.rows());
      }
    }
  }
}
