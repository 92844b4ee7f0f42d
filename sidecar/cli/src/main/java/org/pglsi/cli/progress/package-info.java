/** Reads the progress of index builds from the server, and shows it on standard error. */
@NullMarked
package org.pglsi.cli.progress;

import org.jspecify.annotations.NullMarked;
