/**
 * {@code lsi install} and {@code lsi uninstall}: the extension, the schema {@code lsi_meta} and the
 * role of the sidecar.
 */
@NullMarked
package org.pglsi.cli.install;

import org.jspecify.annotations.NullMarked;
