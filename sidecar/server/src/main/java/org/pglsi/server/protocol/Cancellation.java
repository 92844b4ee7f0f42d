package org.pglsi.server.protocol;

import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import org.pglsi.server.transport.BackendConnection;

/** Tells long work on one connection that nobody waits for its outcome any more. */
public final class Cancellation {
  /**
   * The least time between checks of the socket, each of which is a system call. Even reading the
   * clock is slow compared with reading a page.
   */
  private static final long LOOK_EVERY_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private static final int CHECKS_PER_LOOK = 32;
  private static final int NO_CURSOR = -1;

  private final BackendConnection connection;
  private long request;
  private int cursorAhead = NO_CURSOR;
  private int checks;
  private volatile long nextLook = System.nanoTime();
  private volatile boolean gone;

  public Cancellation(BackendConnection connection) {
    this.connection = connection;
  }

  /** The work from now on is for this request. */
  void serve(long number) {
    request = number;
    cursorAhead = NO_CURSOR;
  }

  /** The work from now on is for a cursor's next batch, which nobody has asked for yet. */
  void prepare(int cursor) {
    cursorAhead = cursor;
  }

  /**
   * Whether the client has given the request up, or the sidecar is stopping. Any thread may ask.
   */
  public boolean isWithdrawn() {
    return connection.hasAbandoned(request) || connection.isClosing();
  }

  /** Whether the request {@link #isWithdrawn}, or the client has left. */
  public boolean isCancelled() {
    return isWithdrawn() || isGone();
  }

  /** For the connection's own thread, as often as it likes: throws if the work is unwanted. */
  public void check() {
    if (++checks % CHECKS_PER_LOOK == 0 && isUnwanted()) {
      throw new CancellationException("the request was cancelled");
    }
  }

  /**
   * Whether the current work can stop. An abandoned later request does not stop a prefetch, since
   * it may be for another cursor.
   */
  private boolean isUnwanted() {
    return cursorAhead == NO_CURSOR
        ? isCancelled()
        : isGone() || connection.isWaiting(Dispatcher.END_SCAN, cursorAhead);
  }

  private boolean isGone() {
    long now = System.nanoTime();
    if (now - nextLook >= 0) {
      nextLook = now + LOOK_EVERY_NANOS;
      if (connection.isGone()) {
        gone = true;
      }
    }
    return gone;
  }
}
