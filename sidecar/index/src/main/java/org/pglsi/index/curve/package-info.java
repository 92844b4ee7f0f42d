/** The Hilbert and Z space-filling curves, which put the cells of a grid in one order. */
@NullMarked
package org.pglsi.index.curve;

import org.jspecify.annotations.NullMarked;
