/**
 * Background maintenance, which docs/upkeep.md describes. A launcher polls the cluster over JDBC
 * and starts a visit to each database that may have changed. A visit catches journals up, queues
 * rebuilds and removes unused builds. Relearning has its own thread and needs no database.
 */
@NullMarked
package org.pglsi.server.upkeep;

import org.jspecify.annotations.NullMarked;
