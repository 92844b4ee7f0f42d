package org.pglsi.server.upkeep;

/** What the visits to all databases share. */
record UpkeepContext(
    UpkeepSettings settings,
    Sessions sessions,
    SurveyReader surveyReader,
    Rebuilder rebuilder,
    BuildRemover buildRemover,
    UpkeepLog log) {}
