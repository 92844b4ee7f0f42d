/* This library's release, and which sidecars and SQL objects it can work with. */
#ifndef LSI_CLIENT_RELEASE_H
#define LSI_CLIENT_RELEASE_H

#include "base/failure.h"

/* The version of pom.xml. */
#define LSI_RELEASE "0.2.0"

/* The oldest SQL objects that this library serves. It keeps every function that they name. */
#define LSI_OLDEST_SQL_RELEASE "0.1.0"

/* A library and a sidecar work together if they share this, whatever their releases. */
#define LSI_PROTOCOL_VERSION 1

/* Describes a sidecar of another protocol, and returns false. */
extern bool lsi_fail_on_protocol(LsiFailure *failure, const char *release, uint32 protocol);

/*
 * Whether the database's SQL objects are between the oldest release and the next minor one. A
 * session meets the latter when it has held this library through an upgrade.
 */
extern bool lsi_sql_objects_fit(LsiFailure *failure);

#endif
