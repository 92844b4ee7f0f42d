/**
 * The indexes that the learned ones are measured against: classic trees and grids, other libraries,
 * and the baselines of the papers.
 */
@NullMarked
package org.pglsi.benchmarks.yardstick;

import org.jspecify.annotations.NullMarked;
