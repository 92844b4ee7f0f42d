/* Keeps an LsiIndexCache in the relcache entry's rd_amcache. */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_am.h"
#include "catalog/pg_proc.h"
#include "utils/builtins.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "journal/indexcache.h"

LsiIndexCache *lsi_index_cache(Relation index) {
    if (unlikely(index->rd_amcache == NULL)) {
        LsiIndexCache cache = {0};

        lsi_describe_entries(index, &cache.desc);
        index->rd_amcache = MemoryContextAlloc(index->rd_indexcxt, sizeof(cache));
        memcpy(index->rd_amcache, &cache, sizeof(cache));
    }
    return index->rd_amcache;
}

static Oid handler_of(Oid access_method) {
    HeapTuple row = SearchSysCache1(AMOID, ObjectIdGetDatum(access_method));
    Oid handler = InvalidOid;

    if (HeapTupleIsValid(row)) {
        handler = ((Form_pg_am)GETSTRUCT(row))->amhandler;
        ReleaseSysCache(row);
    }
    return handler;
}

/* By the C symbol of its handler, which all kinds share and only a superuser can declare. */
bool lsi_is_learned(Oid access_method) {
    HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(handler_of(access_method)));
    bool is_null;

    if (!HeapTupleIsValid(row))
        return false;

    char *symbol =
        TextDatumGetCString(SysCacheGetAttr(PROCOID, row, Anum_pg_proc_prosrc, &is_null));
    bool ours = strcmp(symbol, "lsi_handler") == 0;
    pfree(symbol);
    ReleaseSysCache(row);
    return ours;
}
