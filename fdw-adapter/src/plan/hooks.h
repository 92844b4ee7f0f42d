/* Hooks into the planner. */
#ifndef LSI_PLAN_HOOKS_H
#define LSI_PLAN_HOOKS_H

extern void lsi_install_planner_hooks(void);

#endif
