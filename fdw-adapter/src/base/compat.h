/* What differs between platforms and PostgreSQL versions. */
#ifndef LSI_BASE_COMPAT_H
#define LSI_BASE_COMPAT_H

#include "access/visibilitymapdefs.h"
#include "storage/bufmgr.h"
#include "utils/snapmgr.h"

#if PG_VERSION_NUM < 150000 || PG_VERSION_NUM >= 160000
#error "pg-lsi builds for PostgreSQL 15; set PG_CONFIG to that version's pg_config"
#endif

#if defined(WORDS_BIGENDIAN) || SIZEOF_VOID_P != 8
#error "pg-lsi needs a 64-bit little-endian machine"
#endif

/* Private to visibilitymap.c, but part of the map's format on disk. */
#define LSI_HEAP_BLOCKS_PER_MAP_PAGE                                                               \
    ((uint32)(BLCKSZ - MAXALIGN(SizeOfPageHeaderData)) * (BITS_PER_BYTE / BITS_PER_HEAPBLOCK))

/* Renamed or reshaped in PostgreSQL 16 and 17. */
#define lsi_create_wait_set(events) CreateWaitEventSet(TopMemoryContext, events)
#define lsi_schema_aclcheck(schema, user, mode) pg_namespace_aclcheck(schema, user, mode)
#define lsi_reader_of(rte) (OidIsValid((rte)->checkAsUser) ? (rte)->checkAsUser : GetUserId())
#define lsi_read_no_column_as(rte, user) ((rte)->checkAsUser = (user), (rte)->selectedCols = NULL)

/* PostgreSQL 18 adds a setting for the tables that lack the option. */
#define lsi_has_vacuum_truncate(table)                                                             \
    ((table)->rd_options == NULL || ((StdRdOptions *)(table)->rd_options)->vacuum_truncate)

/* old_snapshot_threshold, which PostgreSQL 17 removes. */
#define lsi_snapshots_expire() (old_snapshot_threshold >= 0)
#define lsi_has_expired(snapshot) ((snapshot)->whenTaken < GetOldSnapshotThresholdTimestamp())
#define lsi_test_for_old_snapshot(snapshot, index, page) TestForOldSnapshot(snapshot, index, page)

#endif
