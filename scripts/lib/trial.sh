# shellcheck shell=bash
# Shared by the demo and the benchmark: a sandbox, a table in it, and an index of each kind.
# The caller has changed to the top of the clone and has sourced setup.sh.

# shellcheck disable=SC2034 # The callers read it.
kinds=(lisa rsmi sprig ifx fhsie gist spgist)

# Where sandboxes are kept. No other user can create these paths, as they could under /tmp. Root's
# is outside its home, which the account that runs PostgreSQL cannot enter.
state_directory() {
  if [ "$(id -u)" -eq 0 ]; then
    echo /var/lib/pg-lsi
  else
    echo "${XDG_STATE_HOME:-$HOME/.local/state}/pg-lsi"
  fi
}

# default_sandbox NAME: a cluster belongs to one major. That of 15 has kept the plain name.
default_sandbox() {
  local major
  major=$(pg_major)
  if [ "${major:-15}" -eq 15 ]; then echo "$(state_directory)/$1"; else echo "$(state_directory)/$1-$major"; fi
}

# enter_sandbox DIR [START_OPTION...]: starts it, and points psql and lsi at it.
enter_sandbox() {
  local name exports
  # PGSERVICE or PGHOSTADDR would win over PGHOST, and send our statements to another server.
  for name in "${!PG@}"; do
    [ "$name" = PG_CONFIG ] || unset "$name"
  done
  PG_CONFIG=$(pg_config_path) bin/lsi sandbox start --dir "$@" >/dev/null
  exports=$(bin/lsi sandbox env --dir "$1")
  eval "$exports"
}

psql_path() {
  echo "$("$(pg_config_path)" --bindir)/psql"
}

# sql [PSQL_OPTION...]
sql() {
  PGOPTIONS='-c client_min_messages=warning' PGCLIENTENCODING=UTF8 \
    "$(psql_path)" -X -q -v ON_ERROR_STOP=1 -P pager=off "$@"
}

# value QUERY
value() {
  sql -At -c "$1"
}

# primary_key TABLE: the column that lsi load chose or added.
primary_key() {
  value "SELECT pg_get_indexdef(indexrelid, 1, false) FROM pg_index
         WHERE indrelid = '$1'::regclass AND indisprimary"
}

# build_index TABLE KIND [CLAUSE]: makes TABLE_KIND anew, and prints the seconds that took.
build_index() {
  sql -c "DROP INDEX IF EXISTS $1_$2" || return
  sql -At <<SQL
SELECT clock_timestamp() AS started \gset
CREATE INDEX $1_$2 ON $1 USING $2 (location) ${3:-};
SELECT round(extract(epoch FROM clock_timestamp() - :'started'), 1);
SQL
}
