/** Renders the results of {@code scripts/benchmark} as the tables and charts of the docs. */
@NullMarked
package org.pglsi.benchmarks.report;

import org.jspecify.annotations.NullMarked;
