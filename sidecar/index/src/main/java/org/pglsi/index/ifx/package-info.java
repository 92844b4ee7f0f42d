/**
 * IF-X is an R-tree, kd-tree or quadtree with large leaves. A leaf is sorted on the axis where its
 * keys are most evenly spread, so that a straight line predicts a key's record and a short search
 * corrects it.
 *
 * <p>The paper is Hadian, Kumar and Heinis, "Hands-off Model Integration in Spatial Index
 * Structures", AIDB 2020. Section, equation and algorithm numbers in this package are that paper's.
 * See also docs/ifx.md.
 *
 * <p>A built structure is immutable, and any number of threads may query it. An update returns a
 * new one, which shares the parts that did not change.
 */
@NullMarked
package org.pglsi.index.ifx;

import org.jspecify.annotations.NullMarked;
