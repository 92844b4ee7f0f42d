/**
 * Benchmarks of the library alone: its kernels, its updates, and variants of an index side by side.
 */
@NullMarked
package org.pglsi.benchmarks;

import org.jspecify.annotations.NullMarked;
