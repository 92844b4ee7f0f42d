/**
 * The counters and the health of upkeep that metrics and {@code lsi status} report, and a limit on
 * repeated log lines.
 */
@NullMarked
package org.pglsi.server.monitor;

import org.jspecify.annotations.NullMarked;
