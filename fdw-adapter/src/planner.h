/* Hooks into the planner. */
#ifndef LSI_PLANNER_H
#define LSI_PLANNER_H

extern void lsi_install_planner_hooks(void);

#endif
