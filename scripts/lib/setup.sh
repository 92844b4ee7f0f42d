# shellcheck shell=bash
# Shared by the scripts: finds the tools, installs those that are missing, and builds.
# The caller has changed to the top of the clone.

# It may be relative to where the user was, and programs that we start run elsewhere.
[[ ${PG_CONFIG:-} != [!/]*/* ]] || PG_CONFIG=$OLDPWD/$PG_CONFIG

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

majors=(15 16 17 18)

# The user's choice, else the oldest of Debian's servers that will do, else the one on PATH.
pg_config_path() {
  local major
  if [ -n "${PG_CONFIG:-}" ]; then
    echo "$PG_CONFIG"
    return
  fi
  for major in "${majors[@]}"; do
    if [ -x "/usr/lib/postgresql/$major/bin/pg_config" ]; then
      echo "/usr/lib/postgresql/$major/bin/pg_config"
      return
    fi
  done
  echo pg_config
}

# The chosen server's major version; nothing if there is no server.
pg_major() {
  "$(pg_config_path)" --version 2>/dev/null | sed -n 's/^PostgreSQL \([0-9]*\).*/\1/p' || true
}

is_debian_server() {
  [ "$("$(pg_config_path)" --bindir)" = "/usr/lib/postgresql/$(pg_major)/bin" ]
}

# The major that apt would install.
debian_major() {
  apt-cache depends postgresql 2>/dev/null | sed -n 's/^ *Depends: postgresql-\([0-9]*\)$/\1/p' | grep . ||
    echo "${majors[0]}"
}

# Where the chosen server's build is staged.
staged_extension() {
  echo "build/extension/$(pg_major)"
}

# has_pg_file OPTION FILE: whether FILE is in the directory that `pg_config OPTION` prints.
has_pg_file() {
  local directory
  directory=$("$(pg_config_path)" "$1" 2>/dev/null) && [ -e "$directory/$2" ]
}

# missing_packages [TOOL...]: the Debian packages for what the build, and each TOOL, lacks.
missing_packages() {
  local tool major
  major=$(pg_major)
  major=${major:-$(debian_major)}
  has_jdk || echo default-jdk-headless
  has mvn || echo maven
  has_pg_file --bindir initdb || echo "postgresql-$major"
  has_pg_file --includedir-server postgres.h || echo "postgresql-server-dev-$major"
  [ -e /usr/include/stdio.h ] || echo libc6-dev
  for tool in gcc make "$@"; do
    case $tool in
    postgis)
      has_pg_file --sharedir extension/postgis.control ||
        printf '%s\n' "postgresql-$major-postgis-3"{,-scripts}
      ;;
    # Debian puts it outside an ordinary user's PATH.
    pgbouncer) has pgbouncer || has /usr/sbin/pgbouncer || echo pgbouncer ;;
    dpkg-dev) has dpkg-shlibdeps || echo dpkg-dev ;;
    *) has "$tool" || echo "$tool" ;;
    esac
  done
}

require_supported_server() {
  local major
  major=$(pg_major)
  [[ -z $major || " ${majors[*]} " == *" $major "* ]] ||
    fail "$(pg_config_path) belongs to PostgreSQL $major" "Set PG_CONFIG to that of a supported version: ${majors[*]}."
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
  require_supported_server
  mapfile -t packages < <(missing_packages "$@")
  [ ${#packages[@]} -gt 0 ] || return 0
  if [[ -n ${PG_CONFIG:-} && ${packages[*]} == *postgresql-* ]] && ! is_debian_server; then
    fail "the PostgreSQL of $PG_CONFIG lacks what Debian calls: $(printf '%s\n' "${packages[@]}" | grep ^postgresql- | xargs)" \
      "Add that to its installation, or choose another with PG_CONFIG."
  fi
  has apt-get || fail "missing, by their Debian names: ${packages[*]}" \
    "Install your system's equivalents. PG_CONFIG and JAVA_HOME name those that are not on PATH."
  if [ "$(id -u)" -ne 0 ]; then
    has sudo || fail "missing packages" "As root, run: apt-get install ${packages[*]}"
    apt=(sudo "${apt[@]}")
  fi
  step "Installing ${packages[*]}"
  # One broken source fails the update, though the others may hold all that we need.
  "${apt[@]}" update || true
  # Only now may apt know which PostgreSQL it has.
  mapfile -t packages < <(missing_packages "$@")
  "${apt[@]}" install -y --no-install-recommends "${packages[@]}" >/dev/null ||
    fail "could not install ${packages[*]}" "Install them yourself, and run this again."
  mapfile -t packages < <(missing_packages "$@")
  [ ${#packages[@]} -eq 0 ] || fail "still missing: ${packages[*]}" "Check PATH, PG_CONFIG and JAVA_HOME."
}

# make_extension ARGUMENT...: runs make among the chosen server's objects.
make_extension() {
  make -s -C "build/objects/$(pg_major)/fdw-adapter" PG_CONFIG="$(pg_config_path)" "$@"
}

# link_sources DIR: PGXS puts objects beside their sources, so each major gets a tree of links.
link_sources() {
  mkdir -p "$1/tests"
  find "$1" -type l -delete
  find fdw-adapter -type d -printf '%p\0' | (cd "$1" && xargs -0 mkdir -p)
  find fdw-adapter \( -name '*.[ch]' -o -name Makefile -o -name '*.mk' \) -print0 |
    while IFS= read -rd '' file; do ln -s "$PWD/$file" "$1/$file"; done
  ln -s "$PWD/sql" "$1/sql"
  ln -s "$PWD/tests/regress" "$1/tests/regress"
}

# build_extension [MAKE_ARGUMENT...]: stages it in build/extension/MAJOR, which sandboxes copy.
build_extension() {
  local bindir staged objects
  bindir=$("$(pg_config_path)" --bindir)
  staged=$(staged_extension)
  objects=build/objects/$(pg_major)
  # make cannot tell that its objects were compiled for another server of this major.
  cmp -s - "$staged/bindir" <<<"$bindir" || rm -rf "$objects"
  # Release 0.1.0 staged its one build at the top.
  [ ! -f build/extension/bindir ] || rm -rf build/extension
  rm -rf "$staged"
  mkdir -p "$staged"
  link_sources "$objects"
  # DESTDIR is relative because PGXS cannot quote every path.
  make_extension -j"$(nproc)" with_llvm=no DESTDIR="../../../../$staged" "$@" install
  echo "$bindir" >"$staged/bindir"
}
