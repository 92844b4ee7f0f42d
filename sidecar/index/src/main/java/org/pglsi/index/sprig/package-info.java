/**
 * SPRIG+ lays a grid over the quantiles of two-dimensional data. Spatial interpolation predicts a
 * point's cell, and a search on each axis corrects it. A cell's entries are ordered by their
 * distance from its pivot.
 *
 * <p>The paper is Zhang, Ray, Lu and Zheng, "Efficient Learned Spatial Index With Interpolation
 * Function Based Learned Model", IEEE Transactions on Big Data, 2023. Section, equation and
 * algorithm numbers in this package are that paper's. See also docs/sprig.md.
 *
 * <p>A built structure is immutable, and any number of threads may query it. An update returns a
 * new one, which shares the parts that did not change.
 */
@NullMarked
package org.pglsi.index.sprig;

import org.jspecify.annotations.NullMarked;
