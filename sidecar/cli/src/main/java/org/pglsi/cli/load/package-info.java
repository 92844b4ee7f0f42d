/**
 * {@code lsi load}: works out a delimited file's encoding, columns and coordinates, and copies it
 * into a table.
 */
@NullMarked
package org.pglsi.cli.load;

import org.jspecify.annotations.NullMarked;
