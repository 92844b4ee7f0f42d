# shellcheck shell=bash
# The parts of scripts/benchmark, which has sourced the other files here. Each writes rows of
# data, metric, n, kind, value and problem, with tabs between, to descriptor 4, or else finished
# tables to results/PART.md.
# shellcheck disable=SC2154 # scripts/benchmark sets the options and the directories.

# benchmark_class CLASS [ARGUMENT...]
benchmark_class() {
  local target=$PWD/tests/benchmarks/target
  LC_ALL=C.UTF-8 "${JAVA_HOME:+$JAVA_HOME/bin/}java" -XX:+UseSerialGC \
    -cp "$target/classes:$(cat "$target/classpath")" "org.pglsi.benchmarks.$1" "${@:2}"
}

# record DATA METRIC N KIND VALUE
record() {
  printf '%s\t%s\t%s\t%s\t%s\t\n' "$@" >&4
}

# record_query QUERY: its rows are figures.
record_query() {
  sql -At -F $'\t' -c "$1" >&4
}

# Autovacuum would run during some measurements and not others. work_mem keeps bitmaps exact.
start_sandbox() {
  enter_sandbox "$sandbox" --set shared_buffers=6GB --set work_mem=256MB --set max_wal_size=8GB \
    --set checkpoint_timeout=1h --set autovacuum=off --set jit=off --set enable_memoize=off \
    --set max_parallel_workers_per_gather=0 4>&- 3>&-
}

stop_sandbox() {
  [ ! -d "$sandbox/pgdata" ] || bin/lsi sandbox stop --dir "$sandbox" >/dev/null
}

# new_database NAME: anew, because a database keeps the SQL definitions that it was created with.
new_database() {
  start_sandbox
  sql -c "DROP DATABASE IF EXISTS $1 (FORCE)" -c "CREATE DATABASE $1"
  export PGDATABASE=$1
  sql -f tests/benchmarks/benchmark.sql
}

# load_points SET_OR_FILE ROWS: fills the table points, and shapes with the same rows as geometry.
load_points() {
  benchmark_class data.CopyStream "$1" "$2" |
    sql -1 -c 'TRUNCATE points' -c 'COPY points FROM STDIN (FORMAT binary, FREEZE)'
  sql -c 'INSERT INTO shapes SELECT id, ctid, location::geometry FROM points' -c 'VACUUM ANALYZE points, shapes'
}

# table_of KIND
table_of() {
  if [ "$1" = postgis ]; then echo shapes; else echo points; fi
}

# index_definition KIND
index_definition() {
  echo "USING ${1/postgis/gist} (location) $clause"
}

# timed STATEMENT: prints its seconds. It does not pay for writing out the pages of the step before it.
timed() {
  sql -At <<SQL
CHECKPOINT;
SELECT clock_timestamp() AS started \gset
$1;
SELECT extract(epoch FROM clock_timestamp() - :'started');
SQL
}

# build_indexes DATA
build_indexes() {
  local kind rows seconds
  rows=$(value 'SELECT count(*) FROM points')
  for kind in "${kinds[@]}"; do
    if [ "$kind" = lisa ]; then
      # The sidecar's first build also grows its heap and compiles the code that all kinds share.
      seconds=$(timed "CREATE INDEX warm_up ON points $(index_definition "$kind")")
      step "Warmed the sidecar up with a build of $kind, in $seconds s"
      sql -c 'DROP INDEX warm_up'
    fi
    step "Building $kind on $1"
    seconds=$(timed "CREATE INDEX by_$kind ON $(table_of "$kind") $(index_definition "$kind")")
    record "$1" build "$rows" "$kind" "$seconds"
    record_query "SELECT '$1', 'bytes${clause:+_with_id}', $rows, kind, size_bytes / $rows.0, left_out
                  FROM unnest(bench.contenders()) WHERE kind = '$kind'"
  done
  sql -c CHECKPOINT
}

# compare DATA WINDOWS K HEAP_WINDOWS
compare() {
  record_query "SELECT '$1', * FROM bench.compare(
                  bench.workloads(${option[queries]}, '{$2}', '{$3}', '{$4}'), ${option[rounds]})"
}

make_coast() {
  if ! dpkg -L gmt-gshhg-full python3-netcdf4 >/dev/null 2>&1; then
    fail "the coast data is made from Debian packages that are missing" \
      "As root, run: apt-get install gmt-gshhg-full python3-netcdf4. Or give --csv."
  fi
  step "Generating the coast data"
  scripts/make-coast "$csv.part"
  mv "$csv.part" "$csv"
}

# Sets csv to the coast points, unless the user has given others.
find_coast() {
  if [ -z "$csv" ]; then
    csv=$directory/coast.csv
    [ -e "$csv" ] || make_coast
  fi
}

# rows_up_to N
rows_up_to() {
  echo "$((option[rows] < $1 ? option[rows] : $1))"
}

part_build() {
  find_coast
  new_database coast
  step "Loading the coast points"
  load_points "$csv" "${option[rows]}"
  build_indexes coast
  sql -c "COMMENT ON DATABASE coast IS 'built'"
}

# Enters the database that the part build left, or runs that part first. Its kinds then hold.
enter_coast() {
  local state built
  start_sandbox
  state=$(value "SELECT shobj_description(oid, 'pg_database') FROM pg_database WHERE datname = 'coast'")
  [ "$state" = built ] || run_part build
  export PGDATABASE=coast
  built=$(value "SELECT string_agg(kind, ' ') FROM unnest(bench.contenders())")
  read -ra kinds <<<"$built"
  # Undoes what an interrupted part has left.
  [ "$(value 'SELECT bench.pages_not_all_visible()')" -eq 0 ] || restore_points
}

# The processor time that the sidecar has used, in hundredths of a second.
sidecar_ticks() {
  awk '{ sub(/.*\) /, ""); print $12 + $13 }' "/proc/$(head -n 1 "$sandbox/sidecar.pid")/stat"
}

# The sidecar relearns a large index 30 s after its last change, on every core, which would slow
# whatever is timed next. An idle spell counts only if it outlasts upkeep's pause of 3 s.
await_upkeep() {
  local before after spell
  step "Waiting for the sidecar's upkeep"
  sleep 30
  after=$(sidecar_ticks)
  for ((spell = 0; spell < 100; spell++)); do
    before=$after
    sleep 6
    after=$(sidecar_ticks)
    [ $((after - before)) -gt 30 ] || return 0
  done
  fail "the sidecar is still busy after ten minutes" "See $sandbox/sidecar.log."
}

restore_points() {
  sql -c 'DELETE FROM points WHERE id < 0' -c 'VACUUM (INDEX_CLEANUP on) points'
  await_upkeep
}

# expect_pages_not_all_visible N
expect_pages_not_all_visible() {
  local pages
  pages=$(value 'SELECT bench.pages_not_all_visible()')
  [ "$pages" -eq "$1" ] || fail "$pages pages of the table are not all-visible, and $1 should be" \
    "Close other sessions in the sandbox, and run the part again."
}

part_queries() {
  enter_coast
  expect_pages_not_all_visible 0
  compare coast 10,100,1000,100000 1,10,100 1000
  # A delete clears its page's bit in the visibility map, even if it is rolled back.
  sql -c BEGIN -c "DELETE FROM points WHERE ctid = '(0,1)'" -c "DELETE FROM shapes WHERE ctid = '(0,1)'" -c ROLLBACK
  expect_pages_not_all_visible 1
  record_query "SELECT 'coast', 'count_written', n, kind, micros, problem FROM bench.compare(
                  ARRAY(SELECT w FROM unnest(bench.workloads(${option[queries]}, '{100000}', '{}', '{}')) w
                        WHERE name = 'count'), ${option[rounds]})"
  sql -c 'VACUUM points, shapes'
}

# choose_plans WINDOWS
choose_plans() {
  sql -c "CALL bench.choose_plans(bench.workloads(${option[queries]}, '{$1}', '{}', '{}'))"
}

part_clients() {
  local run
  enter_coast
  choose_plans 10,1000
  warm_sidecar 10
  for run in 1:10 8:10 8:1000; do
    in_rounds record_reads "clients_${run%:*}" "${run#*:}" "${run%:*}"
  done
}

part_inserts() {
  local base added kind table seconds
  enter_coast
  base=$(value 'SELECT least(1000000, count(*) / 3 * 2) FROM points')
  added=$((base / 2))
  # Small copies, or the time would be that of searching the coast table.
  for table in points shapes; do
    sql -c "DROP TABLE IF EXISTS first_$table, next_$table" \
      -c "CREATE TABLE first_$table AS SELECT id, location FROM $table WHERE id <= $base" \
      -c "CREATE TABLE next_$table AS SELECT id, location FROM $table WHERE id BETWEEN $base + 1 AND $base + $added" \
      -c "VACUUM first_$table, next_$table"
  done
  record coast insert_base "$base" none "$base"
  for kind in none "${kinds[@]}"; do
    table=$(table_of "$kind")
    sql -c 'DROP TABLE IF EXISTS growing' -c "CREATE TABLE growing AS TABLE first_$table"
    [ "$kind" = none ] || sql -c "CREATE INDEX growing_index ON growing $(index_definition "$kind")"
    sql -At -F $'\t' -v kind="$kind" -v added="$added" -v source="next_$table" -f tests/benchmarks/insert.sql >&4
  done
  sql -c 'DROP TABLE growing, first_points, next_points, first_shapes, next_shapes'
}

part_cold() {
  local kind
  enter_coast
  choose_plans 100
  for kind in "${kinds[@]}"; do
    step "Restarting for $kind"
    stop_sandbox
    # Only the sandbox's files leave the page cache. A dirty page would stay, so they are synced first.
    find "$sandbox/pgdata/base" "$sandbox/indexes" -type f -size +128k \
      -exec sync -- {} \; -exec dd if={} iflag=nocache count=0 status=none \;
    start_sandbox
    PGDATABASE=coast record_query "SELECT 'coast', * FROM bench.time_cold('$kind', 100)"
  done
}

# record_beside_writer KIND
record_beside_writer() {
  local arrivals writer per_second
  arrivals=$(value 'SELECT count(*) FROM bench.arrivals')
  # It starts before the reader and ends after it.
  endless_pgbench -R 500 >"$directory/writer" <<SQL &
\set arrival random(1, $arrivals)
INSERT INTO points SELECT -1, location FROM bench.arrivals WHERE id = :arrival;
SQL
  writer=$!
  record_reads reads_beside_writer 100 1 "$1"
  kill "$writer" || fail "the writer has stopped" "It said: $(cat "$directory/writer")"
  wait "$writer" || true
  per_second=$(mean_rate <"$directory/writer")
  record coast writes 100 "$1" "$per_second"
  rm "$directory/writer"
}

part_writers() {
  enter_coast
  choose_plans 100
  sql -c 'CALL bench.choose_arrivals()'
  # PostGIS's index is on another table, which the writer leaves alone.
  read -ra kinds <<<"${kinds[*]/postgis/}"
  warm_sidecar 100
  in_rounds record_reads reads_alone 100 1
  in_rounds record_beside_writer
  sql -c 'CALL bench.check_after_writes(100)'
  restore_points
}

part_sets() {
  local set
  for set in ${option[sets]//,/ }; do
    new_database sets
    load_points "$set" "${option[set-rows]}"
    build_indexes "$set"
    compare "$set" 10,1000 10 ''
  done
  sql -d postgres -c 'DROP DATABASE sets (FORCE)'
}

part_postgis() {
  find_coast
  new_database postgis
  load_points "$csv" "$(rows_up_to 2000000)"
  sql -At -f tests/benchmarks/postgis.sql >"$results/postgis.md"
  sql -d postgres -c 'DROP DATABASE postgis (FORCE)'
}

part_plans() {
  new_database plans
  sql -At -f tests/benchmarks/plans.sql >"$results/plans.md"
  sql -d postgres -c 'DROP DATABASE plans (FORCE)'
}

part_dimensions() {
  local dimensions
  new_database dimensions
  {
    echo '<!-- figures: dimensions -->'
    printf '%s\n\n' "$(value "SELECT to_char(${option[set-rows]}, 'FM999,999,999')") points; in brackets, times GiST's speed."
    for dimensions in 3 6; do
      sql -At -v dimensions="$dimensions" -v rows="${option[set-rows]}" -f tests/benchmarks/dimensions.sql
    done
    echo '<!-- end -->'
  } >"$results/dimensions.md"
  sql -d postgres -c 'DROP DATABASE dimensions (FORCE)'
}

part_library() {
  find_coast
  stop_sandbox
  local coast towns uniform
  coast=$(tests/benchmarks/run targets "$csv" --points "$(rows_up_to 11000000)")
  towns=$(tests/benchmarks/run targets towns)
  uniform=$(tests/benchmarks/run targets uniform --points "${option[set-rows]}")
  printf '<!-- figures: library -->\n%s\n\n%s\n\n%s\n\n<!-- end -->\n' "$coast" "$towns" "$uniform" >"$results/library.md"
}

part_papers() {
  find_coast
  # Its contenders need the memory that the server holds.
  stop_sandbox
  tests/benchmarks/run papers --data "$csv" --points "$(rows_up_to 11000000)" --rounds "${option[rounds]}" \
    --out "$results/papers.md"
}

part_scale() {
  # Its builds need the memory that the server holds.
  stop_sandbox
  benchmark_class scale.Scale "$directory/scale" "${option[scale-sizes]}" "${option[kinds]}" >&4
}
