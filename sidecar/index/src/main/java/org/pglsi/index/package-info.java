/**
 * Spatial indexes of any kind, with no knowledge of PostgreSQL. {@link
 * org.pglsi.index.SpatialIndex} builds, opens, changes and checkpoints one in its directory, and
 * {@link org.pglsi.index.Search} queries a version of it. Threads share an index, and each has a
 * search of its own.
 */
@NullMarked
package org.pglsi.index;

import org.jspecify.annotations.NullMarked;
