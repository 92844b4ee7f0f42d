/**
 * The query execution that all kinds share. A kind names pages; the cursors here read and filter
 * them, or return their entries nearest first. A cursor belongs to one thread.
 */
@NullMarked
package org.pglsi.index.query;

import org.jspecify.annotations.NullMarked;
