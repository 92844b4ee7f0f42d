/**
 * What a kind of index implements. An {@link org.pglsi.index.spi.IndexKind}, registered in {@code
 * META-INF/services}, declares its options and builds or reads a {@link
 * org.pglsi.index.spi.Structure}, which says what pages a query needs.
 */
@NullMarked
package org.pglsi.index.spi;

import org.jspecify.annotations.NullMarked;
