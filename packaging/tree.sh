# shellcheck shell=bash
# Shared by scripts/package and scripts/install: the tree that all three forms install.
# The caller has changed to the top of the clone and has sourced setup.sh.

require_build() {
  if [ ! -f build/extension/bindir ] || [ ! -f sidecar/cli/target/lib/lsi.jar ]; then
    fail "nothing is built yet" "Run scripts/build, or leave out --no-build."
  fi
}

# oldest_server: the oldest PostgreSQL that is known to load the built library. Headers later than
# those behind newer-server-symbols may have brought in symbols that it does not list.
oldest_server() {
  local built needed
  built=$("$(<build/extension/bindir)/postgres" --version | sed 's/^[^0-9]*\([0-9.]*\).*/\1/')
  needed=$(find build/extension -name lsi.so -exec nm --dynamic --undefined-only --format=just-symbols {} +)
  if [[ $built =~ ^15\.([1-9]|1[0-9]|20)$ ]] && ! grep -qxFf packaging/newer-server-symbols <<<"$needed"; then
    echo 15.1
  else
    echo "$built"
  fi
}

# stage_tree DIR: fills a new directory. It runs wherever it is moved.
stage_tree() {
  local home=$1/lib/pg-lsi docs=$1/share/doc/pg-lsi
  mkdir -p "$1/bin" "$home/bin" "$docs" "$1/share/bash-completion/completions"
  cp bin/lsi packaging/serve-cluster "$home/bin"
  cp -R sidecar/cli/target/lib build/extension "$home"
  # The debugging information names the directory of the build.
  find "$home/extension" -name '*.so' -exec strip --strip-unneeded {} +
  ln -s ../lib/pg-lsi/bin/lsi "$1/bin/lsi"
  bin/lsi completion >"$1/share/bash-completion/completions/lsi"
  cp -R README.md CHANGELOG.md LICENSE docs packaging/pg-lsi.default "$docs"
  printf 'PostgreSQL %s or a later minor release, in %s\nJava 17 or later\n' \
    "$(oldest_server)" "$(<build/extension/bindir)" >"$docs/requirements"
  { cat packaging/copyright && echo && echo 'License: PostgreSQL' && sed 's/^$/./; s/^/ /' LICENSE; } >"$docs/copyright"
  chmod -R u=rwX,go=rX "$1"
}

# stage_unit DIR PREFIX: adds the one file that must know where the tree will lie.
stage_unit() {
  local unit
  unit=$(<packaging/pg-lsi@.service)
  mkdir -p "$1/lib/systemd/system"
  printf '%s\n' "${unit//@PREFIX@/"${2//%/%%}"}" >"$1/lib/systemd/system/pg-lsi@.service"
}
