# shellcheck shell=bash
# Shared by the scripts: finds the tools, installs those that are missing, and builds.
# The caller has changed to the top of the clone.

fail() {
  printf '%s: %s\nhint: %s\n' "${0##*/}" "$1" "$2" >&2
  exit 1
}

step() {
  printf '== %s\n' "$1"
}

has() {
  command -v "$1" >/dev/null
}

jdk_version() {
  "${JAVA_HOME:+$JAVA_HOME/bin/}javac" -version 2>&1 | sed -n 's/^javac \([0-9]*\).*/\1/p'
}

has_jdk() {
  local version
  version=$(jdk_version)
  [ "${version:-0}" -ge 17 ]
}

# The user's choice, else Debian's PostgreSQL 15 even beside a later one, else the one on PATH.
pg_config_path() {
  local debian=/usr/lib/postgresql/15/bin/pg_config
  if [ -n "${PG_CONFIG:-}" ]; then
    echo "$PG_CONFIG"
  elif [ -x "$debian" ]; then
    echo "$debian"
  else
    echo pg_config
  fi
}

# has_pg_file OPTION FILE: whether FILE is in the directory that `pg_config OPTION` prints.
has_pg_file() {
  local directory
  directory=$("$(pg_config_path)" "$1" 2>/dev/null) && [ -e "$directory/$2" ]
}

# missing_packages [TOOL...]: the Debian packages for what the build, and each TOOL, lacks.
missing_packages() {
  local tool major
  major=$("$(pg_config_path)" --version 2>/dev/null | sed -n 's/^PostgreSQL \([0-9]*\).*/\1/p') || true
  has_jdk || echo default-jdk-headless
  has mvn || echo maven
  has_pg_file --bindir initdb || echo "postgresql-${major:-15}"
  has_pg_file --includedir-server postgres.h || echo "postgresql-server-dev-${major:-15}"
  [ -e /usr/include/stdio.h ] || echo libc6-dev
  for tool in gcc make "$@"; do
    case $tool in
    postgis)
      has_pg_file --sharedir extension/postgis.control ||
        printf '%s\n' "postgresql-${major:-15}-postgis-3"{,-scripts}
      ;;
    # Debian puts it outside an ordinary user's PATH.
    pgbouncer) has pgbouncer || has /usr/sbin/pgbouncer || echo pgbouncer ;;
    dpkg-dev) has dpkg-shlibdeps || echo dpkg-dev ;;
    *) has "$tool" || echo "$tool" ;;
    esac
  done
}

# install_missing [TOOL...]: a TOOL is a command whose package has its name, `postgis` or `dpkg-dev`.
install_missing() {
  local packages apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  if [ -n "${PG_CONFIG:-}" ] && ! has "$PG_CONFIG"; then
    fail "cannot run PG_CONFIG, $PG_CONFIG" "Point it at the server's pg_config, or unset it."
  fi
  if [ -n "${JAVA_HOME:-}" ] && ! has_jdk; then
    fail "JAVA_HOME, $JAVA_HOME, is not a JDK of version 17 or later" "Change it, or unset it."
  fi
  mapfile -t packages < <(missing_packages "$@")
  [ ${#packages[@]} -gt 0 ] || return 0
  has apt-get || fail "missing, by their Debian names: ${packages[*]}" \
    "Install your system's equivalents. PG_CONFIG and JAVA_HOME name those that are not on PATH."
  if [ "$(id -u)" -ne 0 ]; then
    has sudo || fail "missing packages" "As root, run: apt-get install ${packages[*]}"
    apt=(sudo "${apt[@]}")
  fi
  step "Installing ${packages[*]}"
  # One broken source fails the update, though the others may hold all that we need.
  "${apt[@]}" update || true
  "${apt[@]}" install -y --no-install-recommends "${packages[@]}" >/dev/null ||
    fail "could not install ${packages[*]}" "Install them yourself, and run this again."
  mapfile -t packages < <(missing_packages "$@")
  [ ${#packages[@]} -eq 0 ] || fail "still missing: ${packages[*]}" "Check PATH, PG_CONFIG and JAVA_HOME."
}

# build_extension [MAKE_ARGUMENT...]: stages it in build/extension, which sandboxes copy.
build_extension() {
  local pg_config
  pg_config=$(pg_config_path)
  # make cannot tell that its objects were compiled for another server.
  "$pg_config" --bindir | cmp -s - build/extension/bindir || make -s -C fdw-adapter PG_CONFIG="$pg_config" clean
  rm -rf build/extension
  mkdir -p build/extension
  # DESTDIR is relative because PGXS cannot quote every path.
  make -s -C fdw-adapter -j"$(nproc)" PG_CONFIG="$pg_config" with_llvm=no DESTDIR=../build/extension "$@" install
  "$pg_config" --bindir >build/extension/bindir
}
