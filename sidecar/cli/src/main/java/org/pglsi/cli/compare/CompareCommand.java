package org.pglsi.cli.compare;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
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
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code lsi compare}. The defaults of its options are those of {@code lsi_compare}. */
@Command(
    name = "compare",
    description = "Run the same queries through every spatial index of a table.",
    sortOptions = false,
    footer = {
      "",
      "Examples:",
      "  lsi compare cities --build --html cities.html",
      "  lsi compare cities --build --sql my-queries.sql",
      "  lsi compare cities --windows 10,10000 --json cities.json",
      "  lsi compare --history"
    },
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

  @Parameters(paramLabel = "TABLE", arity = "0..1", description = "The table, named as in SQL.")
  @Nullable String table;

  @Option(
      names = "--build",
      description =
          "Build GiST and the learned indexes where they are missing, for this run only. Writes to"
              + " the table wait until it ends.")
  boolean build;

  @Option(
      names = "--column",
      paramLabel = "COLUMN",
      description = "The column to build on, if there are several.")
  @Nullable String column;

  @Option(
      names = "--sql",
      paramLabel = "FILE",
      description = "Run the file's SELECT statements in place of generated queries.")
  @Nullable Path sql;

  @Option(
      names = "--html",
      paramLabel = "FILE",
      description = "Also write a page with charts, and pictures of what each index learned.")
  @Nullable Path html;

  @Option(names = "--json", paramLabel = "FILE", description = "Also write the results as JSON.")
  @Nullable Path json;

  @Option(names = "--markdown", description = "Print the tables as Markdown.")
  boolean markdown;

  @Option(names = "--history", description = "List the earlier runs, on TABLE or on all tables.")
  boolean history;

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
    checkUsage();
    checkWritable("--json", json);
    checkWritable("--html", html);
    List<String> statements = sql == null ? List.of() : SqlFile.read(sql);
    try (Connection connection = server.connect()) {
      Session session = new Session(connection);
      String name = table == null ? null : TableName.quote(connection, table);
      if (history || name == null) {
        print(spec.commandLine().getOut(), RunHistory.list(session, name, markdown));
        return ExitCode.OK;
      }
      if (!TableName.exists(connection, name)) {
        throw new CommandException(
            "table " + name + " does not exist",
            "Check its name and schema, or create it with lsi load.");
      }
      ComparisonQuery.check(session, statements);
      // Never committed: the rollback, or the end of the connection, drops what was built.
      connection.setAutoCommit(false);
      PrintWriter err = spec.commandLine().getErr();
      TrialIndexes trial =
          build
              ? TrialIndexes.build(session, server.settings(), name, column, err)
              : TrialIndexes.NONE;
      Comparison comparison = ComparisonQuery.run(session, name, statements, arguments(), trial);
      Map<String, Sketches> sketches = html == null ? Map.of() : sketch(session, comparison);
      connection.rollback();
      connection.setAutoCommit(true);

      print(spec.commandLine().getOut(), TextReport.render(comparison, markdown));
      print(err, RunHistory.keep(session, comparison) + "\n");
      if (json != null) {
        Files.writeString(json, comparison.toJson());
      }
      if (html != null) {
        LocalDate today = LocalDate.now(ZoneId.systemDefault());
        Files.writeString(html, HtmlReport.render(comparison, sketches, today));
      }
      if (comparison.answersDiffer()) {
        return ANSWERS_DIFFER;
      }
      return comparison.complete() ? ExitCode.OK : INCOMPLETE;
    }
  }

  private static Map<String, Sketches> sketch(Session session, Comparison comparison)
      throws SQLException {
    Map<String, Sketches> sketches = new LinkedHashMap<>();
    for (Map.Entry<String, List<Measurement>> subject : comparison.bySubject().entrySet()) {
      sketches.put(
          subject.getKey(), Sketches.read(session, Standing.of(comparison, subject.getValue())));
    }
    return sketches;
  }

  private static void print(PrintWriter writer, String text) {
    writer.print(text);
    writer.flush();
  }

  private void checkUsage() {
    String mistake = null;
    if (table == null && !history) {
      mistake = "Missing required parameter: 'TABLE'";
    } else if (history && (build || sql != null || html != null || json != null)) {
      mistake = "--history runs nothing, so it takes no --build, --sql, --html or --json";
    } else if (column != null && !build) {
      mistake = "--column says where to build, so it needs --build";
    } else if (sql != null
        && (seed != null || windows != null || k != null || heapWindows != null)) {
      mistake = "--sql replaces the queries that --seed, --windows, -k and --heap-windows shape";
    }
    if (mistake != null) {
      throw new ParameterException(spec.commandLine(), mistake);
    }
  }

  /** A mistyped path should not show only after minutes of measuring. */
  private static void checkWritable(String option, @Nullable Path file) {
    if (file == null) {
      return;
    }
    Path directory = file.toAbsolutePath().getParent();
    if (directory == null
        || Files.isDirectory(file)
        || !Files.isDirectory(directory)
        || !Files.isWritable(Files.exists(file) ? file : directory)) {
      throw new CommandException(
          "cannot write " + file,
          "Give " + option + " a file in a directory that exists, and that you may write to.");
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
