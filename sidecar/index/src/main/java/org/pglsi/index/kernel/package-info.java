/**
 * The inner loops of page filtering and of perceptrons. Each has a plain implementation and one on
 * the Vector API, which is chosen when the JVM has that module.
 */
@NullMarked
package org.pglsi.index.kernel;

import org.jspecify.annotations.NullMarked;
