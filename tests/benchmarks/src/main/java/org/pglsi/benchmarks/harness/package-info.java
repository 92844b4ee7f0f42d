/**
 * What the library's experiments share: points and queries, the kinds as contenders, and timing.
 */
@NullMarked
package org.pglsi.benchmarks.harness;

import org.jspecify.annotations.NullMarked;
