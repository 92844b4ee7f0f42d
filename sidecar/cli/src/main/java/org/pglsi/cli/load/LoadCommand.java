package org.pglsi.cli.load;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Locale;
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

/** {@code lsi load}. */
@Command(
    name = "load",
    description = "Load a CSV or TSV file into a new table with a point column named location.",
    sortOptions = false,
    footer = {"", "Example:", "  lsi load stops.csv.gz --table stops -x stop_lon -y stop_lat"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class LoadCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "UTF-8 text with a header line, gzipped or not.")
  Path file;

  @Option(
      names = "--table",
      required = true,
      paramLabel = "TABLE",
      description = "The table to create, named as in SQL.")
  String table;

  @Option(
      names = {"-x", "--lon"},
      paramLabel = "COLUMN",
      description = "The column of x (lon, lng, long, longitude, x or easting).")
  @Nullable String xName;

  @Option(
      names = {"-y", "--lat"},
      paramLabel = "COLUMN",
      description = "The column of y (lat, latitude, y or northing).")
  @Nullable String yName;

  @Mixin ConnectionOptions server;

  @Override
  public Integer call() throws SQLException, IOException {
    try (Connection connection = server.connect()) {
      String name = TableName.quote(connection, table);
      // Before the file is read, which may take a while.
      if (TableName.exists(connection, name)) {
        throw new CommandException(
            name + " already exists", "Give --table a new name, or drop the table first.");
      }
      FileSurvey survey = FileSurvey.of(file, xName, yName);
      report(name, survey, new TableLoader(connection, name).load(file, survey));
    }
    return ExitCode.OK;
  }

  private void report(String name, FileSurvey survey, String key) {
    PrintWriter out = spec.commandLine().getOut();
    out.printf(
        Locale.ROOT,
        "Loaded %s into %s, with location = point(%s, %s) and the %sprimary key %s.%n",
        rows(survey.rows()),
        name,
        survey.columns().get(survey.coordinates().x()).name(),
        survey.columns().get(survey.coordinates().y()).name(),
        key.equals(survey.spareKey()) ? "added " : "",
        key);
    for (FileSurvey.Column column : survey.columns()) {
      if (!column.name().equals(ColumnNames.fold(column.heading()))) {
        out.printf("The file's column \"%s\" is named %s.%n", column.heading(), column.name());
      }
    }
    if (survey.unlocated() > 0) {
      out.printf("location is NULL in %s, for lack of a coordinate.%n", rows(survey.unlocated()));
    }
    out.flush();
  }

  private static String rows(long count) {
    return String.format(Locale.ROOT, "%,d %s", count, count == 1 ? "row" : "rows");
  }
}
