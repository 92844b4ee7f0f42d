/** The failures of commands, and how they are shown with their remedies. */
@NullMarked
package org.pglsi.cli.error;

import org.jspecify.annotations.NullMarked;
