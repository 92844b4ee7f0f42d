/** Serves the sidecar's statistics over HTTP, for Prometheus. */
@NullMarked
package org.pglsi.cli.metrics;

import org.jspecify.annotations.NullMarked;
