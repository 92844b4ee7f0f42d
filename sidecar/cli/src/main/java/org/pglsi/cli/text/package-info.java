/** Tables with aligned columns, for the terminal. */
@NullMarked
package org.pglsi.cli.text;

import org.jspecify.annotations.NullMarked;
