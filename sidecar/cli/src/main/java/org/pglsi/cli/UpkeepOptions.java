package org.pglsi.cli;

import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.pglsi.cli.connect.ConnectionSettings;
import org.pglsi.cli.error.CommandException;
import org.pglsi.server.upkeep.UpkeepSettings;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options of {@code lsi serve} that steer upkeep. */
final class UpkeepOptions {
  @Option(names = "--no-upkeep", description = "Only answer the server, and never connect to it.")
  boolean off;

  @Option(
      names = "--poll",
      paramLabel = "TIME",
      converter = Time.class,
      description = "How often to look for changes, at most 2s. Default: 500ms.")
  Duration poll = Duration.ofMillis(500);

  @Option(
      names = "--pause",
      paramLabel = "TIME",
      converter = Time.class,
      description = "Checkpoint or relearn once writes have paused for this long. Default: 3s.")
  Duration pause = Duration.ofSeconds(3);

  @Option(
      names = "--checkpoint-entries",
      paramLabel = "N",
      description = "Checkpoint without a pause once a journal is this long. Default: 100000.")
  long checkpointEntries = 100_000;

  @Option(
      names = "--retry",
      paramLabel = "TIME",
      converter = Time.class,
      description = "The wait after a failed rebuild or relearning. It doubles. Default: 2s.")
  Duration retry = Duration.ofSeconds(2);

  @Option(
      names = "--full-round",
      paramLabel = "TIME",
      converter = Time.class,
      description = "How often to visit every database, changed or not. Default: 5min.")
  Duration round = Duration.ofMinutes(5);

  /** A time with one of PostgreSQL's units. */
  static final class Time implements ITypeConverter<Duration> {
    private static final Pattern FORM = Pattern.compile("([1-9][0-9]{0,5})(ms|s|min|h)");

    @Override
    public Duration convert(String text) {
      Matcher parts = FORM.matcher(text);
      if (!parts.matches()) {
        throw new TypeConversionException(
            "\""
                + text
                + "\" is not a time; write a whole number from 1 to 999999 and ms, s, min or h");
      }
      long count = Long.parseLong(parts.group(1));
      return switch (parts.group(2)) {
        case "ms" -> Duration.ofMillis(count);
        case "s" -> Duration.ofSeconds(count);
        case "min" -> Duration.ofMinutes(count);
        default -> Duration.ofHours(count);
      };
    }
  }

  UpkeepSettings settings(ConnectionSettings connection) {
    if (poll.compareTo(UpkeepSettings.LONGEST_POLL) > 0) {
      throw new CommandException(
          "--poll is too long: upkeep could not get out of the way of DROP DATABASE",
          "Give at most " + UpkeepSettings.LONGEST_POLL.toSeconds() + "s.");
    }
    if (checkpointEntries < 1) {
      throw new CommandException(
          "--checkpoint-entries is " + checkpointEntries, "Give a number from 1 up.");
    }
    // An unknown connection parameter fails now, not in the background.
    connection.dataSource();
    return new UpkeepSettings(
        database -> connection.withDatabase(database).dataSource(),
        connection.database(),
        poll,
        pause,
        checkpointEntries,
        retry,
        round);
  }
}
