package org.pglsi.cli.load;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Locale;
import java.util.concurrent.Callable;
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

/** {@code lsi load}. */
@Command(
    name = "load",
    description = {
      "Load a CSV or TSV file into a new table with a point column named location.",
      "It finds the encoding, delimiter, header and coordinates, and says what it guessed. After an"
          + " error there is no table. A field may have 1,000,000 characters, and a row 4,000,000."
    },
    sortOptions = false,
    footer = {
      "",
      "Examples:",
      "  lsi load stops.csv.gz --table stops",
      "  lsi load trips.csv --table pickups -x pickup_lon -y pickup_lat --null NA",
      "  lsi load trees.tsv --table trees --wkt position",
      "  lsi load obce.csv --table obce --encoding windows-1250 --decimal comma",
      "  lsi load no-header.csv --table samples -x 2 -y 3"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class LoadCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "Delimited text, gzipped or not.")
  Path file;

  @Option(
      names = "--table",
      required = true,
      paramLabel = "TABLE",
      description = "The table to create, named as in SQL.")
  String table;

  @Mixin FileOptions options;

  @Mixin ConnectionOptions server;

  @Override
  public Integer call() throws SQLException, IOException {
    String conflict = options.conflict();
    if (conflict != null) {
      throw new ParameterException(spec.commandLine(), conflict);
    }
    try (Connection connection = server.connect()) {
      String name = TableName.quote(connection, table);
      // Before the file is read, which may take a while.
      if (TableName.exists(connection, name)) {
        throw new CommandException(
            name + " already exists", "Give --table a new name, or drop the table first.");
      }
      TablePlan plan;
      String key;
      try (Progress progress = new Progress(spec.commandLine().getErr())) {
        plan = FileSurvey.plan(file, options, progress.reading("Checking", file));
        key = new TableLoader(connection, name, progress).load(plan);
      }
      report(name, plan, key);
    }
    return ExitCode.OK;
  }

  private void report(String name, TablePlan plan, String key) {
    PrintWriter out = spec.commandLine().getOut();
    out.printf(
        "Loaded %s into %s, with location = %s and the %sprimary key %s.%n",
        rows(plan.rows()), name, plan.location(), key.equals(plan.spareKey()) ? "added " : "", key);
    plan.notes().forEach(out::println);
    if (plan.unlocated() > 0) {
      out.printf("location is NULL in %s, for lack of a coordinate.%n", rows(plan.unlocated()));
    }
    out.flush();
  }

  private static String rows(long count) {
    return String.format(Locale.ROOT, "%,d %s", count, count == 1 ? "row" : "rows");
  }
}
