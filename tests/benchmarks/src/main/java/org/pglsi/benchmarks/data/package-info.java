/** Generates the point sets that the benchmarks run on. */
@NullMarked
package org.pglsi.benchmarks.data;

import org.jspecify.annotations.NullMarked;
