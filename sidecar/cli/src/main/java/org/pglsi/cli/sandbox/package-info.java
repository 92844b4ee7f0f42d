/** {@code lsi sandbox}: a private PostgreSQL cluster and its sidecar, in one directory. */
@NullMarked
package org.pglsi.cli.sandbox;

import org.jspecify.annotations.NullMarked;
