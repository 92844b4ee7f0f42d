package org.pglsi.server;

import java.time.Duration;

/**
 * What a sidecar grants its clients.
 *
 * @param connections how many it serves at once
 * @param handshake how long a client may take to connect
 * @param buildBytes the heap that all running builds may use together
 */
record Limits(int connections, Duration handshake, long buildBytes) {
  static Limits standard() {
    // The rest of the heap is for queries and the models of open indexes.
    return new Limits(1024, Duration.ofSeconds(5), Runtime.getRuntime().maxMemory() / 10 * 9);
  }
}
