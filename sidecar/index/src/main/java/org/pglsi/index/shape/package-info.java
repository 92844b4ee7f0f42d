/**
 * Query regions that are more than one window: polygons, with their parsing and validity rules,
 * lists of boxes, and intersections.
 */
@NullMarked
package org.pglsi.index.shape;

import org.jspecify.annotations.NullMarked;
