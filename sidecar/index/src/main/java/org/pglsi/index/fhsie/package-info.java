/**
 * FHSIE splits the points by k-means, level by level, until a cluster holds about one block. The
 * centres lead a point to its cluster, and a regular grid lists the clusters that a window can
 * meet.
 *
 * <p>The paper is Su, Qi and Tanin, "A Fast Hybrid Spatial Index with External Memory Support".
 * Section, equation and algorithm numbers in this package are that paper's. See also docs/fhsie.md.
 *
 * <p>A built structure is immutable, and any number of threads may query it. An update returns a
 * new one, which shares the parts that did not change.
 */
@NullMarked
package org.pglsi.index.fhsie;

import org.jspecify.annotations.NullMarked;
