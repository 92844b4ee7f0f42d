/* What differs between platforms and PostgreSQL versions. No other file tests the version. */
#ifndef LSI_BASE_COMPAT_H
#define LSI_BASE_COMPAT_H

#if PG_VERSION_NUM < 150000 || PG_VERSION_NUM >= 190000
#error "pg-lsi builds for PostgreSQL 15 to 18; set PG_CONFIG to the pg_config of one of them"
#endif

#if defined(WORDS_BIGENDIAN) || SIZEOF_VOID_P != 8
#error "pg-lsi needs a 64-bit little-endian machine"
#endif

#include "access/visibilitymapdefs.h"
#include "catalog/pg_class.h"
#include "catalog/pg_namespace.h"
#include "storage/bufmgr.h"
#include "utils/snapmgr.h"

/* Private to visibilitymap.c, but part of the map's format on disk. */
#define LSI_HEAP_BLOCKS_PER_MAP_PAGE                                                               \
    ((uint32)(BLCKSZ - MAXALIGN(SizeOfPageHeaderData)) * (BITS_PER_BYTE / BITS_PER_HEAPBLOCK))

/*
 * PostgreSQL 16 moves the rights of a range table entry into a node of their own, and tracks outer
 * joins in Vars.
 */
#if PG_VERSION_NUM >= 160000
#include "varatt.h"

#define lsi_owns_relation(relation, user) object_ownercheck(RelationRelationId, relation, user)
#define lsi_schema_aclcheck(schema, user, mode)                                                    \
    object_aclcheck(NamespaceRelationId, schema, user, mode)
#define lsi_foreign_scan_check_as_user(plan, executor) ((plan)->checkAsUser)
#define lsi_check_as_user(query, parser, item, user)                                               \
    ((query)->rteperminfos = (parser)->p_rteperminfos, (item)->p_perminfo->checkAsUser = (user))
#define lsi_attribute_map(from, to) build_attrmap_by_name_if_req(from, to, false)
#define lsi_restriction_like(root, clause, other)                                                  \
    make_restrictinfo(root, clause, (other)->is_pushed_down, (other)->has_clone,                   \
                      (other)->is_clone, false, (other)->security_level, (other)->required_relids, \
                      (other)->incompatible_relids, (other)->outer_relids)
#else
#define lsi_owns_relation(relation, user) pg_class_ownercheck(relation, user)
#define lsi_schema_aclcheck(schema, user, mode) pg_namespace_aclcheck(schema, user, mode)
#define lsi_foreign_scan_check_as_user(plan, executor)                                             \
    (exec_rt_fetch((plan)->scan.scanrelid, executor)->checkAsUser)
#define lsi_check_as_user(query, parser, item, user) ((item)->p_rte->checkAsUser = (user))
#define lsi_attribute_map(from, to) build_attrmap_by_name_if_req(from, to)
#define lsi_restriction_like(root, clause, other)                                                  \
    make_restrictinfo(root, clause, (other)->is_pushed_down, (other)->outerjoin_delayed, false,    \
                      (other)->security_level, (other)->required_relids, (other)->outer_relids,    \
                      (other)->nullable_relids)
#endif

/*
 * PostgreSQL 17 removes old_snapshot_threshold, and evaluates an index's expressions on a search
 * path of its own.
 */
#if PG_VERSION_NUM >= 170000
#define lsi_snapshots_expire() false
#define lsi_has_expired(snapshot) false
#define lsi_test_for_old_snapshot(snapshot, index, page) ((void)0)
#define lsi_use_search_path_of_builds() RestrictSearchPath()
#define lsi_create_wait_set(events) CreateWaitEventSet(NULL, events)
#define LSI_NO_FDW_RESTRICTIONS NIL,
#else
#define lsi_snapshots_expire() (old_snapshot_threshold >= 0)
#define lsi_has_expired(snapshot) ((snapshot)->whenTaken < GetOldSnapshotThresholdTimestamp())
#define lsi_test_for_old_snapshot(snapshot, index, page) TestForOldSnapshot(snapshot, index, page)
#define lsi_use_search_path_of_builds() ((void)0)
#define lsi_create_wait_set(events) CreateWaitEventSet(TopMemoryContext, events)
#define LSI_NO_FDW_RESTRICTIONS
#endif

/*
 * PostgreSQL 18 counts a path's disabled nodes apart from its cost, keeps a partition's members of
 * an equivalence class apart from its parent's, and has virtual generated columns.
 */
#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"

#define LSI_NO_DISABLED_NODES 0,
#define LSI_EXECUTOR_RUN_PARAMETERS QueryDesc *query, ScanDirection direction, uint64 count
#define LSI_EXECUTOR_RUN_ARGUMENTS query, direction, count
#define lsi_run_piece_by_piece(query) ((query)->already_executed = true)
#define lsi_run_for_one_row(query) ExecutorRun(query, ForwardScanDirection, 1)
#define lsi_is_ascending(pathkey) ((pathkey)->pk_cmptype == COMPARE_LT)
#define lsi_vacuum_delay_point(in_analyze) vacuum_delay_point(in_analyze)
#define lsi_count_index_search(scan) ((scan)->instrument ? (scan)->instrument->nsearches++ : 0)
#define lsi_has_virtual_columns(columns)                                                           \
    ((columns)->constr && (columns)->constr->has_generated_virtual)
#define lsi_expand_virtual_columns(node, table) expand_generated_columns_in_expr(node, table, 1)
#define lsi_has_vacuum_truncate(table)                                                             \
    ((table)->rd_options != NULL && ((StdRdOptions *)(table)->rd_options)->vacuum_truncate_set     \
         ? ((StdRdOptions *)(table)->rd_options)->vacuum_truncate                                  \
         : vacuum_truncate)
#else
#define LSI_NO_DISABLED_NODES
#define LSI_EXECUTOR_RUN_PARAMETERS                                                                \
    QueryDesc *query, ScanDirection direction, uint64 count, bool once
#define LSI_EXECUTOR_RUN_ARGUMENTS query, direction, count, once
#define lsi_run_piece_by_piece(query) ((query)->already_executed = true, once = false)
#define lsi_run_for_one_row(query) ExecutorRun(query, ForwardScanDirection, 1, false)
#define lsi_is_ascending(pathkey) ((pathkey)->pk_strategy == BTLessStrategyNumber)
#define lsi_vacuum_delay_point(in_analyze) vacuum_delay_point()
#define lsi_count_index_search(scan) ((void)0)
#define lsi_has_virtual_columns(columns) false
#define lsi_expand_virtual_columns(node, table) (node)
#define lsi_has_vacuum_truncate(table)                                                             \
    ((table)->rd_options == NULL || ((StdRdOptions *)(table)->rd_options)->vacuum_truncate)
#endif

#define lsi_foreign_scan_path(root, rel, rows, startup, total, pathkeys, outer, private)           \
    create_foreignscan_path(root, rel, NULL, rows, LSI_NO_DISABLED_NODES startup, total, pathkeys, \
                            outer, NULL, LSI_NO_FDW_RESTRICTIONS private)
#define lsi_foreign_upper_path(root, rel, rows, cost)                                              \
    create_foreign_upper_path(root, rel, (rel)->reltarget, rows, LSI_NO_DISABLED_NODES cost, cost, \
                              NIL, NULL, LSI_NO_FDW_RESTRICTIONS NIL)

struct EquivalenceClass;
struct RelOptInfo;

/* The members of a class, among which are all those of this relation. */
extern List *lsi_equivalence_members(struct EquivalenceClass *class, struct RelOptInfo *rel);

#endif
