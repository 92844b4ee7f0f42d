/**
 * The values that all kinds work on: entries stored by column, their format, windows, boxes and
 * distances.
 */
@NullMarked
package org.pglsi.index.data;

import org.jspecify.annotations.NullMarked;
