/* Keeps policies that are parallel unsafe out of parallel mode. */
#ifndef LSI_PARALLEL_H
#define LSI_PARALLEL_H

extern void lsi_install_executor_hook(void);

#endif
