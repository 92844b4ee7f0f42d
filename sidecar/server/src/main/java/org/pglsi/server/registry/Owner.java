package org.pglsi.server.registry;

/**
 * The index and the transaction that a build was made for, which tells when its files are no longer
 * needed.
 *
 * @param database the database's OID
 * @param relfilenode the index's, at the time of the build
 * @param transaction the id of the top-level transaction that built it
 */
public record Owner(long database, long relfilenode, boolean temporary, long transaction) {}
