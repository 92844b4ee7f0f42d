/**
 * The bytes of a page of entries: columns packed without loss, and searched without unpacking. It
 * knows nothing of files. docs/storage.md specifies the format.
 */
@NullMarked
package org.pglsi.index.pack;

import org.jspecify.annotations.NullMarked;
