/* Loads the library. Nothing needs preloading: opening an index or calling a function gets here. */
#include "postgres.h"

#include "fmgr.h"

#include "am/options.h"
#include "base/settings.h"
#include "functions/upkeep_session.h"
#include "parallel.h"
#include "plan/hooks.h"
#include "scan/source.h"

PG_MODULE_MAGIC;

void _PG_init(void);

void _PG_init(void) {
    lsi_define_settings();
    lsi_install_planner_hooks();
    lsi_install_executor_hook();
    lsi_watch_catalogs();
    lsi_watch_options();
    lsi_guard_upkeep_sessions();
}
