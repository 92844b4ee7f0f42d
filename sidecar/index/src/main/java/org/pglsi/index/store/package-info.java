/**
 * The files of an index: checksummed pages and blocks, their copy-on-write updates, free space and
 * the manifest. A reader pins a snapshot of the page file, while one editor at a time makes the
 * next.
 */
@NullMarked
package org.pglsi.index.store;

import org.jspecify.annotations.NullMarked;
