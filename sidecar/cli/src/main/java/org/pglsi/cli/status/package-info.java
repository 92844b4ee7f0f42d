/** {@code lsi status}: the state of the sidecar and of a database's learned indexes. */
@NullMarked
package org.pglsi.cli.status;

import org.jspecify.annotations.NullMarked;
