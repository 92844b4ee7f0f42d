/**
 * {@code lsi compare}: runs the extension's comparison of the indexes on a table, and reports it
 * with a recommendation.
 */
@NullMarked
package org.pglsi.cli.compare;

import org.jspecify.annotations.NullMarked;
