package org.pglsi.server.monitor;

import java.time.Duration;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import org.slf4j.Logger;

/** Keeps a failure that clients repeat from flooding the log. */
public final class LogThrottle {
  static final int MESSAGES = 10;
  static final Duration PERIOD = Duration.ofMinutes(1);

  private final LongSupplier nanos;
  private final LongConsumer reportLeftOut;
  private long periodStart;
  private long seen;

  /** {@code what} names the messages in the plural, as in "failed requests". */
  public LogThrottle(Logger log, String what) {
    this(System::nanoTime, count -> log.warn("{} more {} were not logged", count, what));
  }

  LogThrottle(LongSupplier nanos, LongConsumer reportLeftOut) {
    this.nanos = nanos;
    this.reportLeftOut = reportLeftOut;
  }

  /** Whether to log one more. The first of a period tells how many the last period left out. */
  public synchronized boolean admits() {
    long now = nanos.getAsLong();
    if (seen == 0 || now - periodStart >= PERIOD.toNanos()) {
      if (seen > MESSAGES) {
        reportLeftOut.accept(seen - MESSAGES);
      }
      periodStart = now;
      seen = 0;
    }
    return ++seen <= MESSAGES;
  }
}
