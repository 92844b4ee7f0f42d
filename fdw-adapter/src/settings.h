/* The lsi.* settings. */
#ifndef LSI_SETTINGS_H
#define LSI_SETTINGS_H

extern char *lsi_socket_path;
extern int lsi_timeout_ms;
extern int lsi_journal_limit_kb;
extern Oid lsi_only_index;

extern void lsi_define_settings(void);

#endif
