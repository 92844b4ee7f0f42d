/* Words each mismatch of releases, with both sides and the remedy. */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_extension.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"

#include "client/release.h"

static bool mismatch(LsiFailure *failure, const char *facts, const char *remedy) {
    lsi_fail(failure, LSI_UNREACHABLE, "%s; %s", facts, remedy);
    failure->other_release = true;
    return false;
}

bool lsi_fail_on_protocol(LsiFailure *failure, const char *release, uint32 protocol) {
    return mismatch(failure,
                    psprintf("the sidecar is release %.64s and speaks protocol %u, but the "
                             "extension's library is release %s and speaks protocol %d",
                             release, protocol, LSI_RELEASE, LSI_PROTOCOL_VERSION),
                    protocol < LSI_PROTOCOL_VERSION
                        ? "restart the sidecar from the library's release"
                        : "install the sidecar's release of the extension, and reconnect");
}

/* The version in pg_extension, or NULL. */
static char *release_of_sql_objects(void) {
    Relation catalog = table_open(ExtensionRelationId, AccessShareLock);
    char *release = NULL;
    ScanKeyData name;

    ScanKeyInit(&name, Anum_pg_extension_extname, BTEqualStrategyNumber, F_NAMEEQ,
                CStringGetDatum("lsi"));

    SysScanDesc scan = systable_beginscan(catalog, ExtensionNameIndexId, true, NULL, 1, &name);
    HeapTuple row = systable_getnext(scan);
    if (HeapTupleIsValid(row)) {
        Datum values[Natts_pg_extension];
        bool nulls[Natts_pg_extension];

        /* heap_getattr is inlined, and in 15.20 calls a function that older servers lack. */
        heap_deform_tuple(row, RelationGetDescr(catalog), values, nulls);
        release = TextDatumGetCString(values[Anum_pg_extension_extversion - 1]);
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return release;
}

/* Orders releases by their first two numbers. */
static uint64 series(const char *release) {
    char *rest;
    uint64 major = strtoul(release, &rest, 10);

    return major << 32 | (*rest == '.' ? (uint32)strtoul(rest + 1, NULL, 10) : 0);
}

bool lsi_sql_objects_fit(LsiFailure *failure) {
    const char *release = release_of_sql_objects();

    if (release == NULL || (series(release) >= series(LSI_OLDEST_SQL_RELEASE) &&
                            series(release) <= series(LSI_RELEASE) + 1))
        return true;
    return mismatch(failure,
                    psprintf("the extension's SQL objects in this database are release %.64s, but "
                             "its library is release %s",
                             release, LSI_RELEASE),
                    series(release) < series(LSI_RELEASE)
                        ? "run \"lsi install\" for this database"
                        : "install the newer release on the server, and reconnect");
}
