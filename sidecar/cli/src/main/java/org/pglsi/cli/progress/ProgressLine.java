package org.pglsi.cli.progress;

import java.io.PrintWriter;

/** A build's progress: one line that is rewritten on a terminal, elsewhere one line a phase. */
final class ProgressLine {
  private static final String ERASE = "\r\033[K";

  private final PrintWriter out;
  private final boolean terminal;
  private String shownPhase = "";

  ProgressLine(PrintWriter out, boolean terminal) {
    this.out = out;
    this.terminal = terminal;
  }

  void show(RunningBuild build) {
    String text = "Building " + build.kind() + ": " + build.progress();
    String phase = build.kind() + " " + build.phase();
    if (terminal) {
      out.print(ERASE + text);
    } else if (!phase.equals(shownPhase)) {
      out.println(text);
    }
    out.flush();
    shownPhase = phase;
  }

  void clear() {
    if (terminal && !shownPhase.isEmpty()) {
      out.print(ERASE);
      out.flush();
    }
    shownPhase = "";
  }
}
