package org.pglsi.cli.status;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.progress.RunningBuild;
import org.pglsi.cli.text.TextTable;

/** A status, for people. */
final class StatusText {
  private static final List<String> HEADINGS =
      List.of("index", "table", "kind", "state", "entries", "size", "model", "journal");
  private static final int WORD_COLUMNS = 4;
  private static final List<String> UNITS = List.of("bytes", "kB", "MB", "GB", "TB");

  private StatusText() {}

  static void print(Status status, PrintWriter out) {
    out.println(status.sidecar().sentence());
    out.printf(
        "Database %s has version %s of the extension.%n%n",
        status.database(), status.extensionVersion());
    if (!status.indexes().isEmpty()) {
      printTable(status.indexes(), out);
    } else if (status.builds().isEmpty()) {
      out.println("No learned indexes. Make one with: CREATE INDEX ON t USING lisa (location);");
    }

    List<String> notes = new ArrayList<>();
    for (IndexState index : status.indexes()) {
      // The first line has said why the sidecar is away.
      boolean explained = index.state().equals("unreachable") && !status.sidecar().isRunning();
      if (!index.isReady() && !explained) {
        notes.add(index.index() + ": " + index.reason());
      }
    }
    for (RunningBuild build : status.builds()) {
      notes.add(
          "Building %s on %s: %s (backend %s)"
              .formatted(
                  Objects.requireNonNullElse(build.index(), build.kind()),
                  build.table(),
                  build.progress(),
                  build.pid()));
    }
    if (!notes.isEmpty() && !status.indexes().isEmpty()) {
      out.println();
    }
    notes.forEach(out::println);
  }

  /** Names to the left and figures to the right. */
  private static void printTable(List<IndexState> indexes, PrintWriter out) {
    TextTable table = new TextTable(HEADINGS, WORD_COLUMNS);
    for (IndexState index : indexes) {
      table.add(
          List.of(
              index.index(),
              index.table(),
              index.kind(),
              index.state(),
              Objects.toString(index.entries(), "-"),
              size(index.sizeBytes()),
              size(index.modelBytes()),
              Objects.toString(index.journalEntries(), "-")));
    }
    table.plain().lines().map(String::stripLeading).forEach(out::println);
  }

  /** In pg_size_pretty's units. */
  private static String size(@Nullable Long bytes) {
    if (bytes == null) {
      return "-";
    }
    double amount = bytes.doubleValue();
    int unit = 0;
    for (; amount >= 10 * 1024 && unit < UNITS.size() - 1; unit++) {
      amount /= 1024;
    }
    return Math.round(amount) + " " + UNITS.get(unit);
  }
}
