/* Defines the lsi.* settings. */
#include "postgres.h"

#include <limits.h>
#include <sys/un.h>

#include "utils/guc.h"

#include "base/settings.h"

char *lsi_socket_path;
int lsi_timeout_ms;
int lsi_journal_limit_kb;
Oid lsi_only_index;

static char *only_index_text;

static bool check_socket(char **value, void **extra, GucSource source) {
    struct sockaddr_un address;

    if (**value != '\0' && strlen(*value) < sizeof(address.sun_path))
        return true;
    GUC_check_errdetail("A socket path has 1 to %zu bytes.", sizeof(address.sun_path) - 1);
    GUC_check_errhint("Use a shorter path, or one relative to the data directory.");
    return false;
}

static bool check_only_index(char **value, void **extra, GucSource source) {
    if (strspn(*value, "0123456789") == strlen(*value) && strtoull(*value, NULL, 10) <= OID_MAX)
        return true;
    GUC_check_errhint("Give the OID of an index, as in 'my_index'::regclass::oid, or ''.");
    return false;
}

static void assign_only_index(const char *value, void *extra) {
    lsi_only_index = atooid(value);
}

void lsi_define_settings(void) {
    DefineCustomStringVariable("lsi.socket", "The sidecar's socket.",
                               "A relative path starts at the data directory.", &lsi_socket_path,
                               LSI_DEFAULT_SOCKET, PGC_SUSET, 0, check_socket, NULL, NULL);
    DefineCustomIntVariable("lsi.timeout", "How long the sidecar may take over one request.",
                            "After that it counts as unreachable. Builds and 0 have no limit.",
                            &lsi_timeout_ms, 10000, 0, INT_MAX, PGC_USERSET, GUC_UNIT_MS, NULL,
                            NULL, NULL);
    DefineCustomStringVariable("lsi.only_index",
                               "The OID of an index; the planner ignores the others on its table.",
                               "For comparing indexes.", &only_index_text, "", PGC_USERSET, 0,
                               check_only_index, assign_only_index, NULL);
    DefineCustomIntVariable("lsi.journal_limit", "How large an index's journal may grow.",
                            "Past that the index needs a rebuild.", &lsi_journal_limit_kb,
                            1024 * 1024, 64, INT_MAX, PGC_SUSET, GUC_UNIT_KB, NULL, NULL, NULL);
    MarkGUCPrefixReserved("lsi");
}
