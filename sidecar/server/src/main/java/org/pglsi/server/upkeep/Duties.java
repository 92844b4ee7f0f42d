package org.pglsi.server.upkeep;

/** What the visits to all databases share. */
record Duties(
    UpkeepSettings settings,
    Sessions sessions,
    Surveyor surveyor,
    Rebuilder rebuilder,
    Sweeper sweeper,
    UpkeepLog log) {}
