# shellcheck shell=bash
# For scripts/test-matrix: finds a server of a given major, or installs one in a cache.
# The caller has sourced setup.sh.

# Root's is outside its home, which the account that runs PostgreSQL cannot enter.
server_cache() {
  if [ -n "${LSI_SERVER_CACHE:-}" ]; then
    echo "$LSI_SERVER_CACHE"
  elif [ "$(id -u)" -eq 0 ]; then
    echo /var/cache/pg-lsi
  else
    echo "${XDG_CACHE_HOME:-$HOME/.cache}/pg-lsi"
  fi
}

check_named_servers() {
  local named prefix
  IFS=: read -ra named <<<"${LSI_SERVERS:-}"
  for prefix in "${named[@]}"; do
    [[ $prefix == /* && -x $prefix/bin/pg_config ]] || fail "LSI_SERVERS names \"$prefix\", where there is no bin/pg_config" \
      "List the servers' absolute prefixes, with colons between them."
  done
  [[ $(server_cache) == /* ]] || fail "the servers' cache, $(server_cache), is a relative path" \
    "Set LSI_SERVER_CACHE to an absolute one."
}

# find_server MAJOR: prints the pg_config of PG_CONFIG, LSI_SERVERS, Debian or the cache.
find_server() {
  local named candidate cached
  IFS=: read -ra named <<<"${LSI_SERVERS:-}"
  for candidate in ${PG_CONFIG:+"$PG_CONFIG"} "${named[@]/%//bin/pg_config}" "/usr/lib/postgresql/$1/bin/pg_config"; do
    if [ "$(PG_CONFIG=$candidate pg_major)" = "$1" ]; then
      echo "$candidate"
      return
    fi
  done
  cached=$(server_cache)/pg$1
  [ -e "$cached/complete" ] || install_server "$1" "$cached" >&2 || return
  echo "$cached/bin/pg_config"
}

# install_server MAJOR DIR
install_server() (
  has micromamba || fail "there is no PostgreSQL $1, and no micromamba on PATH to install it" \
    "Install micromamba, or name a server that has its headers and PostGIS in LSI_SERVERS."
  step "Installing PostgreSQL $1 and PostGIS from conda-forge in $2"
  umask 022
  rm -rf "$2"
  micromamba create -q -y -p "$2" -c conda-forge "postgresql=$1" postgis ||
    fail "micromamba could not install PostgreSQL $1" "Mend what it reports, or name a server in LSI_SERVERS."
  touch "$2/complete"
)
