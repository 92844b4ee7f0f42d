/**
 * The requests and replies of docs/protocol.md. A connection's dispatcher decodes each request,
 * calls its {@link org.pglsi.server.protocol.ForeignDataWrapper}, and encodes the result or the
 * error, all on that connection's thread.
 */
@NullMarked
package org.pglsi.server.protocol;

import org.jspecify.annotations.NullMarked;
