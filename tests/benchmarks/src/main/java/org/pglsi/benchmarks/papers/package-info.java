/**
 * Tests the papers' claims in the library alone, by timing and counting each kind beside the
 * yardsticks.
 */
@NullMarked
package org.pglsi.benchmarks.papers;

import org.jspecify.annotations.NullMarked;
