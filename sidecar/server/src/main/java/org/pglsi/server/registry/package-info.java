/**
 * The builds in the index directory, the open indexes and the memory budgets, which all connections
 * and upkeep share.
 */
@NullMarked
package org.pglsi.server.registry;

import org.jspecify.annotations.NullMarked;
