/* When VACUUM may cut an index's file. */
#ifndef LSI_AM_TRUNCATION_H
#define LSI_AM_TRUNCATION_H

#include "storage/block.h"
#include "utils/relcache.h"

/* Whether the running VACUUM would truncate the index's table to free so many pages. */
extern bool lsi_vacuum_would_truncate(Relation index, BlockNumber pages);

#endif
