/**
 * The sidecar, which serves the indexes of one directory to PostgreSQL's backends. {@link
 * org.pglsi.server.Sidecar} takes its locks, and starts and stops the listener, the registry and
 * upkeep.
 */
@NullMarked
package org.pglsi.server;

import org.jspecify.annotations.NullMarked;
