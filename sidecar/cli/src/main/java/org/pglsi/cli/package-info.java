/**
 * The {@code lsi} command: its entry point, {@code lsi serve} with its options, and shell
 * completion.
 */
@NullMarked
package org.pglsi.cli;

import org.jspecify.annotations.NullMarked;
