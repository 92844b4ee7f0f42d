package org.pglsi.server;

import java.time.Duration;

/**
 * What a sidecar grants its clients.
 *
 * @param connections how many it serves at once
 * @param handshake how long a client may take to connect
 * @param buildBytes the heap that builds, staged changes and relearning may use together
 * @param cursorBytes the heap that all open cursors may keep between requests
 */
record Limits(int connections, Duration handshake, long buildBytes, long cursorBytes) {
  Limits(int connections, Duration handshake, long buildBytes) {
    this(connections, handshake, buildBytes, Runtime.getRuntime().maxMemory() / 3);
  }

  static Limits standard() {
    // The rest of the heap is for queries and the models of open indexes.
    return new Limits(1024, Duration.ofSeconds(5), Runtime.getRuntime().maxMemory() / 10 * 9);
  }
}
