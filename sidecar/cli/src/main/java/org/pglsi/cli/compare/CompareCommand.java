package org.pglsi.cli.compare;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.connect.ConnectionOptions;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.name.TableName;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code lsi compare}. The defaults of its options are those of {@code lsi_compare}. */
@Command(
    name = "compare",
    description = "Run the same queries through every spatial index of a table.",
    sortOptions = false,
    footer = {"", "Example:", "  lsi compare cities --windows 10,10000 --json cities.json"},
    exitCodeListHeading = "Exit codes:%n",
    exitCodeList = {
      "0:All answers agree",
      "1:Failure",
      "2:Wrong usage",
      "3:Answers differ",
      "4:A run, or everything, could not be measured"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class CompareCommand implements Callable<Integer> {
  private static final int ANSWERS_DIFFER = 3;
  private static final int INCOMPLETE = 4;

  @Spec CommandSpec spec;

  @Parameters(paramLabel = "TABLE", description = "The table, named as in SQL.")
  String table;

  @Option(names = "--json", paramLabel = "FILE", description = "Also write the results as JSON.")
  @Nullable Path json;

  @Option(names = "--markdown", description = "Print the tables as Markdown.")
  boolean markdown;

  @Option(names = "--queries", paramLabel = "N", description = "Queries per workload (1000).")
  @Nullable Integer queries;

  @Option(names = "--rounds", paramLabel = "N", description = "Timed rounds (3).")
  @Nullable Integer rounds;

  @Option(names = "--seed", paramLabel = "N", description = "Chooses the queries (1).")
  @Nullable Integer seed;

  @Option(
      names = "--windows",
      paramLabel = "ROWS",
      split = ",",
      description = "Sizes of the windows and counts (10,100,1000).")
  int @Nullable [] windows;

  @Option(
      names = "-k",
      paramLabel = "K",
      split = ",",
      description = "Numbers of nearest neighbours (1,10,100).")
  int @Nullable [] k;

  @Option(
      names = "--heap-windows",
      paramLabel = "ROWS",
      split = ",",
      description = "Sizes of the windows read from the heap (1000).")
  int @Nullable [] heapWindows;

  @Option(
      names = "--warmups",
      paramLabel = "N",
      description = "Untimed passes through each learned index (10).")
  @Nullable Integer warmups;

  @Mixin ConnectionOptions server;

  @Override
  public Integer call() throws SQLException, IOException {
    checkJsonPath();
    Comparison comparison;
    try (Connection connection = server.connect()) {
      String name = TableName.quote(connection, table);
      comparison = ComparisonQuery.run(connection, name, arguments());
    }
    PrintWriter out = spec.commandLine().getOut();
    out.print(TextReport.render(comparison, markdown));
    out.flush();
    if (json != null) {
      Files.writeString(json, comparison.toJson());
    }
    if (comparison.answersDiffer()) {
      return ANSWERS_DIFFER;
    }
    return comparison.complete() ? ExitCode.OK : INCOMPLETE;
  }

  /** A mistyped path should not show only after minutes of measuring. */
  private void checkJsonPath() {
    if (json == null) {
      return;
    }
    Path directory = json.toAbsolutePath().getParent();
    if (directory == null || Files.isDirectory(json) || !Files.isDirectory(directory)) {
      throw new CommandException(
          "cannot write " + json, "Give --json a file in a directory that exists.");
    }
  }

  private Map<String, Object> arguments() {
    Map<String, Object> given = new LinkedHashMap<>();
    put(given, "queries", queries);
    put(given, "rounds", rounds);
    put(given, "seed", seed);
    put(given, "windows", windows);
    put(given, "k", k);
    put(given, "heap_windows", heapWindows);
    put(given, "warmups", warmups);
    return given;
  }

  private static void put(Map<String, Object> given, String name, @Nullable Object value) {
    if (value != null) {
      given.put(name, value);
    }
  }
}
