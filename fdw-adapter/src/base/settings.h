/* The lsi.* settings. */
#ifndef LSI_BASE_SETTINGS_H
#define LSI_BASE_SETTINGS_H

/*
 * Base backups skip every name that begins with pgsql_tmp, but pg_rewind only those below the top
 * of the data directory. The socket has no directory of its own, because pg_rewind would try to
 * remove that from its target, and fail on a stale socket. The server cleans neither place.
 */
#define LSI_DEFAULT_SOCKET "global/pgsql_tmp.lsi.socket"

/* The default of release 0.1.0. */
#define LSI_FORMER_SOCKET "pgsql_tmp.lsi/socket"

extern char *lsi_socket_path;
extern int lsi_timeout_ms;
extern int lsi_journal_limit_kb;
extern Oid lsi_only_index;

extern void lsi_define_settings(void);

#endif
