/* The sessions that the sidecar's upkeep opens. */
#ifndef LSI_FUNCTIONS_UPKEEP_SESSION_H
#define LSI_FUNCTIONS_UPKEEP_SESSION_H

/* Goes by application_name, which anyone can set: it must never grant a right. */
extern bool lsi_is_upkeep_session(void);

/* Installs the check that upkeep's statements use nothing of an ordinary user's. */
extern void lsi_guard_upkeep_sessions(void);

#endif
