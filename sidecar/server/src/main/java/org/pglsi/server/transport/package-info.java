/**
 * Carries frames between a backend and the sidecar: a Unix socket for the handshake and wake-ups,
 * and two rings in shared memory for requests and replies. It knows nothing of indexes.
 */
@NullMarked
package org.pglsi.server.transport;

import org.jspecify.annotations.NullMarked;
