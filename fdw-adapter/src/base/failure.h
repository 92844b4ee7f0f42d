/* Why an index cannot answer. The planner and VACUUM carry on after a failure; scans raise it. */
#ifndef LSI_BASE_FAILURE_H
#define LSI_BASE_FAILURE_H

#include "utils/relcache.h"

typedef enum LsiFailureKind {
    LSI_UNREACHABLE,   /* no sidecar, or one that broke the protocol or timed out */
    LSI_NEEDS_REBUILD, /* the index does not match its table any more */
    LSI_REFUSED        /* the sidecar answered with some other error */
} LsiFailureKind;

/* The texts are in the memory context that was current at the failure. */
typedef struct LsiFailure {
    LsiFailureKind kind;
    const char *reason; /* lower case, with no full stop */
    bool timed_out;     /* for LSI_UNREACHABLE */
    bool other_release; /* likewise; the reason then holds the remedy */
    int sqlstate;       /* this and the rest are for LSI_REFUSED */
    const char *detail;
    const char *hint;
} LsiFailure;

/* Fills in a failure, and returns false for the caller to pass on. */
extern bool lsi_fail(LsiFailure *failure, LsiFailureKind kind, const char *format, ...)
    pg_attribute_printf(3, 4);

/* For a failure with other_release. */
extern void lsi_raise_mismatch(const LsiFailure *failure) __attribute__((noreturn));

/* For LSI_REFUSED. */
extern void lsi_raise_refusal(const LsiFailure *failure, const char *index_name)
    __attribute__((noreturn));

extern void lsi_raise(const LsiFailure *failure, Relation index) __attribute__((noreturn));

/* The quoted, schema-qualified name, for a hint that can be pasted. */
extern char *lsi_qualified_name(Relation relation);

#endif
