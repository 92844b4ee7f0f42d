/* What only the sidecar's upkeep may do. */
#ifndef LSI_FUNCTIONS_UPKEEP_H
#define LSI_FUNCTIONS_UPKEEP_H

/*
 * Raises an error unless the user is a superuser or has the rights of lsi_sidecar. A grant would
 * not do: the role may be created after the extension, and a dump must restore without it.
 */
extern void lsi_require_upkeep_role(void);

#endif
