# shellcheck shell=bash
# Builds PostgreSQL with --enable-cassert from Debian's source package. Needs setup.sh.

# fetch_source PACKAGE: unpacks it, unpatched, as ./source. The system's apt state is only read.
fetch_source() {
  local version
  local private=(-qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/cache" -o "APT::Sandbox::User=$(id -un)")
  mkdir -p lists/partial cache
  # Each repository that offers the binary package, as "URI SUITE/COMPONENT".
  apt-cache madison "$1" |
    sed -n 's,^.*| \([^ ]*\) \([^ ]*\)/\([^ /]*\) [^ ]* Packages$,deb-src \1 \2 \3,p' | sort -u >sources.list
  [ -s sources.list ] || fail "apt knows no $1" "Run apt-get update, or choose another major with PG_CONFIG."
  apt-get "${private[@]}" update || true
  # A mirror may list a version whose files it lacks.
  for version in $(apt-cache "${private[@]}" showsrc "$1" | sed -n 's/^Version: //p' | sort -urV); do
    if apt-get "${private[@]}" source --download-only "$1=$version"; then
      dpkg-source --skip-patches -x "$1_${version#*:}.dsc" source >/dev/null
      return
    fi
  done
  fail "could not fetch the source of $1" "Check that apt's repositories serve source packages."
}

# compile_server PREFIX, in the source's directory.
compile_server() {
  local module destdir=debian/patches/extension_destdir
  # Sandboxes use this patch. Debian's others would install into the system's directories.
  [ ! -e $destdir ] || patch -p1 <$destdir
  ./configure --prefix="$1" --enable-cassert --without-readline --without-zlib --without-icu CFLAGS=-O1
  make -s -j"$(nproc)"
  make -s install
  for module in cube pg_visibility; do
    make -s -C "contrib/$module" -j"$(nproc)" install
  done
}

# build_assertion_server MAJOR PREFIX
build_assertion_server() (
  has apt-get || fail "no apt-get" "The server is built from Debian's source package."
  # Earlier releases come with their parsers generated.
  [ "$1" -lt 17 ] || install_missing bison flex
  step "Building PostgreSQL $1 with assertions in $2"
  umask 022
  unset COPT
  rm -rf "$2"
  mkdir -p "$2/work"
  cd "$2/work" || exit
  fetch_source "postgresql-$1"
  cd source || exit
  compile_server "$2" >/dev/null
  cd "$2" || exit
  rm -rf work
  touch complete
)
