/**
 * {@code lsi server-files}: adds the extension's files to a PostgreSQL installation, and removes
 * them.
 */
@NullMarked
package org.pglsi.cli.files;

import org.jspecify.annotations.NullMarked;
