/**
 * Connects to PostgreSQL as its own tools do: by options, URL, environment and password file, over
 * TCP or a Unix socket.
 */
@NullMarked
package org.pglsi.cli.connect;

import org.jspecify.annotations.NullMarked;
