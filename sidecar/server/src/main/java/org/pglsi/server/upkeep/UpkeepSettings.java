package org.pglsi.server.upkeep;

import java.time.Duration;
import java.util.function.Function;
import javax.sql.DataSource;

/**
 * How upkeep reaches its server, and when it acts.
 *
 * @param server gives unpooled superuser connections to the database of a name
 * @param database the database to poll the server from, while it exists
 * @param poll how often to look for changes
 * @param pause how long writes must have paused before a journal is trimmed or an index relearned
 * @param checkpointEntries the length at which a journal is trimmed without a pause
 * @param retry the wait after a failed rebuild or relearning, which doubles with each failure
 * @param round how often every database is visited, changed or not
 */
public record UpkeepSettings(
    Function<String, DataSource> server,
    String database,
    Duration poll,
    Duration pause,
    long checkpointEntries,
    Duration retry,
    Duration round) {
  /** DROP DATABASE waits five seconds for other sessions, and a poll is what makes ours leave. */
  public static final Duration LONGEST_POLL = Duration.ofSeconds(2);
}
