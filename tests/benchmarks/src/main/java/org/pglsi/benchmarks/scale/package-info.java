/** Measures each kind's build and queries as the data grows, each step in a JVM of its own. */
@NullMarked
package org.pglsi.benchmarks.scale;

import org.jspecify.annotations.NullMarked;
