/** Turns a table name that a user typed into a quoted one for SQL. */
@NullMarked
package org.pglsi.cli.name;

import org.jspecify.annotations.NullMarked;
