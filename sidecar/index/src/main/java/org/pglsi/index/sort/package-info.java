/** Sorting and sampling of entries, for builds and updates. */
@NullMarked
package org.pglsi.index.sort;

import org.jspecify.annotations.NullMarked;
