/* The callbacks of the index access method, which all kinds share. */
#ifndef LSI_AM_AM_H
#define LSI_AM_AM_H

#include "access/amapi.h"
#include "nodes/execnodes.h"
#include "nodes/pathnodes.h"

/* build.c */
extern IndexBuildResult *lsi_build(Relation table, Relation index, IndexInfo *info);
extern void lsi_build_empty(Relation index);
extern char *lsi_build_phase_name(int64 phase);

/* write.c */
extern bool lsi_insert(Relation index, Datum *values, bool *nulls, ItemPointer tid, Relation table,
                       IndexUniqueCheck unique, bool unchanged, IndexInfo *info);
extern IndexBulkDeleteResult *lsi_bulk_delete(IndexVacuumInfo *info, IndexBulkDeleteResult *stats,
                                              IndexBulkDeleteCallback is_dead, void *state);
extern IndexBulkDeleteResult *lsi_vacuum_cleanup(IndexVacuumInfo *info,
                                                 IndexBulkDeleteResult *stats);

/* amscan.c */
extern IndexScanDesc lsi_begin_scan(Relation index, int keys, int orders);
extern void lsi_rescan(IndexScanDesc scan, ScanKey keys, int key_count, ScanKey orders,
                       int order_count);
extern bool lsi_get_tuple(IndexScanDesc scan, ScanDirection direction);
extern int64 lsi_get_bitmap(IndexScanDesc scan, TIDBitmap *bitmap);
extern void lsi_end_scan(IndexScanDesc scan);

/* cost.c */
extern void lsi_cost_estimate(PlannerInfo *root, IndexPath *path, double loops, Cost *startup,
                              Cost *total, Selectivity *selectivity, double *correlation,
                              double *pages);

#endif
