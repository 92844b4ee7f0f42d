# make, make install, make installcheck. Set PG_CONFIG to build for another server.
PG_CONFIG ?= pg_config
SQL = ../sql
VERSION_OF_SQL := $(shell sed -n "s/^default_version = '\(.*\)'$$/\1/p" $(SQL)/lsi.control)
UPGRADES = $(notdir $(wildcard $(SQL)/upgrades/*.sql))

MODULE_big = lsi
OBJS = $(patsubst %.c,%.o,$(wildcard src/*.c src/*/*.c))
MODULEDIR = extension
DATA = $(wildcard $(SQL)/*.control $(SQL)/released/*.sql)
DATA_built = lsi--$(VERSION_OF_SQL).sql lsi_postgis--$(VERSION_OF_SQL).sql $(UPGRADES)
EXTRA_CLEAN = $(OBJS:.o=.bc)

PG_CPPFLAGS = -iquote src -idirafter fallback

# Distances must round as the sidecar's do, so multiply-adds stay unfused.
PG_CFLAGS = -Wall -Werror -Wno-declaration-after-statement -ffp-contract=off -fno-semantic-interposition

REGRESS = $(sort $(basename $(notdir $(wildcard ../tests/regress/sql/*.sql))))
REGRESS_OPTS = --inputdir=../tests/regress --load-extension=lsi

# Nothing here gains from being inlined by the server's JIT, and bitcode would need clang.
override with_llvm = no
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

# A server that was built elsewhere, as conda-forge's is, names a compiler that is not here, and
# warnings that ours may not know.
ifeq ($(shell command -v $(firstword $(CC))),)
CC = cc
if_known = $(shell $(CC) $(1) -E -x c /dev/null >/dev/null 2>&1 && echo $(1))
override CFLAGS := $(foreach flag,$(CFLAGS),$(if $(filter -W%,$(flag)),$(call if_known,$(flag)),$(flag)))
endif

$(OBJS): $(wildcard src/*.h src/*/*.h)

# Any template may include any other. The directories stand for a file that was removed.
$(DATA_built): $(wildcard $(SQL)/* $(SQL)/*/*.sql)
expand = awk -v root=$(SQL) -f $(SQL)/expand.awk $(foreach pattern,$(1),$(sort $(wildcard $(pattern)))) > $@

lsi--$(VERSION_OF_SQL).sql:
	$(call expand,$(SQL)/core/*.sql $(SQL)/compare/[0-9]*.sql)

lsi_postgis--$(VERSION_OF_SQL).sql:
	$(call expand,$(SQL)/postgis/*.sql)

$(UPGRADES):
	$(call expand,$(SQL)/upgrades/$@)
