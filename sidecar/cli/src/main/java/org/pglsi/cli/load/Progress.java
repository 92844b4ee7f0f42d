package org.pglsi.cli.load;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** One line of the terminal that shows the step under way. Off a terminal it prints nothing. */
final class Progress implements AutoCloseable {
  private static final int WIDTH = 78;
  private static final int REDRAW_MILLIS = 200;
  private static final String ERASE_LINE = "\r\033[K";

  private final PrintWriter err;
  private final boolean shown = errIsTerminal();
  private @Nullable ProgressBar bar;

  Progress(PrintWriter err) {
    this.err = err;
  }

  /** Starts a step that reads {@code file}, and returns what to tell its position. */
  LongConsumer reading(String step, Path file) throws IOException {
    close();
    if (!shown || !Files.isRegularFile(file)) {
      return position -> {};
    }
    long size = Files.size(file);
    boolean large = size >= 10_000_000;
    ProgressBar started =
        new ProgressBarBuilder()
            .setTaskName(step)
            .setInitialMax(size)
            .setUnit(large ? " MB" : " kB", large ? 1_000_000 : 1000)
            .setStyle(ProgressBarStyle.ASCII)
            .setUpdateIntervalMillis(REDRAW_MILLIS)
            .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH))
            .build();
    bar = started;
    return started::stepTo;
  }

  /** Starts a step whose length is not known. */
  void waiting(String step) {
    close();
    draw(step + "...");
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      bar = null;
    }
    draw("");
  }

  private void draw(String line) {
    if (shown) {
      err.print(ERASE_LINE + line);
      err.flush();
    }
  }

  /** {@link System#console} looks at the other two streams, and its meaning varies with the JDK. */
  private static boolean errIsTerminal() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
      return device.matches("/dev/(pts/|tty).*") && !"dumb".equals(System.getenv("TERM"));
    } catch (IOException noProc) {
      return false;
    }
  }
}
