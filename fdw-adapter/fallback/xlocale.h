/*
 * A server that was built on glibc before 2.26, as conda-forge's is, includes this header. Later
 * versions have its contents in locale.h. It is searched for after the system's.
 */
#include <locale.h>
