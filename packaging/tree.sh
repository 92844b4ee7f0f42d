# shellcheck shell=bash
# Shared by scripts/package and scripts/install: the tree that all three forms install.
# The caller has changed to the top of the clone and has sourced setup.sh.

require_build() {
  if [ ! -f "$(staged_extension)/bindir" ] || [ ! -f sidecar/cli/target/lib/lsi.jar ]; then
    fail "nothing is built yet for PostgreSQL $(pg_major)" "Run scripts/build, or leave out --no-build."
  fi
}

# oldest_server: the oldest PostgreSQL that is known to load the built library. Only for 15 is there
# a list of newer symbols, and later headers than those behind it may have brought in others.
oldest_server() {
  local built needed
  built=$("$(<"$(staged_extension)/bindir")/postgres" --version | sed 's/^[^0-9]*\([0-9.]*\).*/\1/')
  needed=$(find "$(staged_extension)" -name lsi.so -exec nm --dynamic --undefined-only --format=just-symbols {} +)
  if [[ $built =~ ^15\.([1-9]|1[0-9]|20)$ ]] && ! grep -qxFf packaging/newer-server-symbols <<<"$needed"; then
    echo 15.1
  else
    echo "$built"
  fi
}

# stage_command DIR: adds the files that are the same for every major. They run wherever they are moved.
stage_command() {
  local home=$1/lib/pg-lsi docs=$1/share/doc/pg-lsi
  mkdir -p "$1/bin" "$home/bin" "$docs" "$1/share/bash-completion/completions"
  cp bin/lsi packaging/serve-cluster "$home/bin"
  cp -R sidecar/cli/target/lib "$home"
  ln -s ../lib/pg-lsi/bin/lsi "$1/bin/lsi"
  bin/lsi completion >"$1/share/bash-completion/completions/lsi"
  cp -R README.md CHANGELOG.md LICENSE docs packaging/pg-lsi.default "$docs"
  printf 'Java 17 or later\nA PostgreSQL that one of the files requirements-MAJOR names\n' >"$docs/requirements"
  { cat packaging/copyright && echo && echo 'License: PostgreSQL' && sed 's/^$/./; s/^/ /' LICENSE; } >"$docs/copyright"
  chmod -R u=rwX,go=rX "$1"
}

# stage_extension DIR: adds the chosen server's files, whose paths all name its major.
stage_extension() {
  local extensions=$1/lib/pg-lsi/extension docs=$1/share/doc/pg-lsi
  mkdir -p "$extensions" "$docs"
  cp -R "$(staged_extension)" "$extensions"
  # The debugging information names the directory of the build.
  find "$extensions" -name '*.so' -exec strip --strip-unneeded {} +
  printf 'PostgreSQL %s or a later minor release, in %s\n' \
    "$(oldest_server)" "$(<"$(staged_extension)/bindir")" >"$docs/requirements-$(pg_major)"
  chmod -R u=rwX,go=rX "$1"
}

# stage_unit DIR PREFIX: adds the one file that must know where the tree will lie.
stage_unit() {
  local unit
  unit=$(<packaging/pg-lsi@.service)
  mkdir -p "$1/lib/systemd/system"
  printf '%s\n' "${unit//@PREFIX@/"${2//%/%%}"}" >"$1/lib/systemd/system/pg-lsi@.service"
}
