/**
 * LISA maps each point to one number, by its cell in a grid and its place in that cell. Monotone
 * piecewise linear functions turn the number into a shard, which lists its pages. The models decide
 * where an entry is stored, so a query has no prediction error to search around.
 *
 * <p>The paper is Li, Lu, Zheng, Yang and Pan, "LISA: A Learned Index Structure for Spatial Data",
 * SIGMOD 2020. Section, equation and algorithm numbers in this package are that paper's. See also
 * docs/lisa.md.
 *
 * <p>A built structure is immutable, and any number of threads may query it. An update returns a
 * new one, which shares the parts that did not change.
 */
@NullMarked
package org.pglsi.index.lisa;

import org.jspecify.annotations.NullMarked;
