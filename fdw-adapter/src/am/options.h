/* An index's options. They belong to its kind, so only the sidecar can judge them. */
#ifndef LSI_AM_OPTIONS_H
#define LSI_AM_OPTIONS_H

#include "client/verbs.h"

/* From now on, CREATE INDEX and ALTER INDEX refuse a wrong option if the sidecar answers. */
extern void lsi_watch_options(void);

/* Begins a build with the index's options. Wrong ones are left out, each with a warning. */
extern bool lsi_begin_with_options(LsiConnection *connection, const LsiBuildRequest *request,
                                   Oid index, LsiFailure *failure);

#endif
