# make, make install, make installcheck. Set PG_CONFIG to build for another server.
PG_CONFIG ?= pg_config
VERSION_OF_SQL = 0.1.0

MODULE_big = lsi
OBJS = $(patsubst %.c,%.o,$(wildcard src/*.c))
MODULEDIR = extension
DATA = $(wildcard ../sql/*.control ../sql/*.sql)
DATA_built = lsi--$(VERSION_OF_SQL).sql
EXTRA_CLEAN = $(OBJS:.o=.bc)

# Distances must round as the sidecar's do, so multiply-adds stay unfused.
PG_CFLAGS = -Wall -Werror -Wno-declaration-after-statement -ffp-contract=off -fno-semantic-interposition

REGRESS = $(sort $(basename $(notdir $(wildcard ../tests/regress/sql/*.sql))))
REGRESS_OPTS = --inputdir=../tests/regress --load-extension=lsi

# Nothing here gains from being inlined by the server's JIT, and bitcode would need clang.
override with_llvm = no
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

$(OBJS): $(wildcard src/*.h)

lsi--$(VERSION_OF_SQL).sql: $(sort $(wildcard ../sql/parts/*.sql))
	cat $^ > $@
