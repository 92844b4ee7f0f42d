/**
 * Carries out one connection's requests on the indexes, and holds its cursors, its unfinished build
 * and its staged journal records. Only that connection's thread uses them.
 */
@NullMarked
package org.pglsi.server.wrapper;

import org.jspecify.annotations.NullMarked;
