/** The one helper through which upkeep and the commands run SQL. */
@NullMarked
package org.pglsi.server.jdbc;

import org.jspecify.annotations.NullMarked;
