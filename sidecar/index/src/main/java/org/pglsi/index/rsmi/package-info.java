/**
 * RSMI, the recursive spatial model index, is a tree of small perceptrons. An inner model chooses
 * an entry's child. A leaf orders its entries along a space-filling curve over their ranks, and
 * predicts an entry's page within recorded error bounds.
 *
 * <p>The paper is Qi, Liu, Jensen and Kulik, "Effectively Learning Spatial Indices", VLDB 2020.
 * Section, equation and algorithm numbers in this package are that paper's. See also docs/rsmi.md.
 *
 * <p>A built structure is immutable, and any number of threads may query it. An update returns a
 * new one, which shares the parts that did not change.
 */
@NullMarked
package org.pglsi.index.rsmi;

import org.jspecify.annotations.NullMarked;
