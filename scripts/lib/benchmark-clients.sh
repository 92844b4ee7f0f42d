# shellcheck shell=bash
# How scripts/benchmark measures through pgbench.
# shellcheck disable=SC2154 # scripts/benchmark sets the options.

# endless_pgbench [OPTION...]: becomes a pgbench that runs the script on standard input until it is
# killed, and prints its rate every second.
endless_pgbench() {
  exec "$("$(pg_config_path)" --bindir)/pgbench" -n -M prepared -T 86400 -P 1 -f - "$@" 2>&1
}

# The mean of the rates that pgbench has printed to standard input.
mean_rate() {
  awk '/^progress:/ { sum += $4; n++ } END { if (!n) exit 1; printf "%.1f\n", sum / n }'
}

# steady_seconds CLIENTS: passes on pgbench's rates for whole seconds after each client has said "warm".
steady_seconds() {
  local line cold=$1 seen=0
  while IFS= read -r line; do
    case $line in
    # It can land in the middle of a line of progress, whose end then makes an empty line.
    *warm) cold=$((cold - 1)) ;;
    progress:*)
      [ "$cold" -eq 0 ] || continue
      [ $((seen++)) -eq 0 ] || echo "$line"
      [ "$seen" -le "${option[seconds]}" ] || return 0
      ;;
    '' | 'pgbench ('*) ;;
    # Such as an aborted client, without which the others would go on.
    *) echo "$line" >&2 && return 1 ;;
    esac
  done
  return 1
}

# read_rate KIND N CLIENTS: windows per second through one index, by its chosen plan.
#
# A new backend takes a page fault at its first touch of each shared buffer. That would cost the
# peers more than the learned kinds, so each client first runs every window once. A lone client shares
# one core with its backend: otherwise the peers wait for an idle core to wake at every query.
read_rate() {
  local settings query windows plan output pgbench rates status=0 pin=
  settings=$(value "SELECT bench.client_settings('$1', $2)") || return
  query=$(value "SELECT bench.client_query('$1', $2)") || return
  windows=$(value "SELECT cardinality(bench.areas($2))") || return
  plan=$(PGOPTIONS=$settings "$(psql_path)" -XqAt -c "PREPARE q(int) AS ${query/:window/\$1}" \
    -c 'EXPLAIN EXECUTE q(1)') || return
  [[ $plan == *" by_$1 "*'Index Cond'* ]] || fail "pgbench would not search the index by_$1" "Its plan is: $plan"
  [ "$3" -gt 1 ] || pin="taskset -pc $(sed -n 's/^Cpus_allowed_list:\s*\([0-9]*\).*/\1/p' /proc/self/status)"
  exec {output}< <(
    [ -z "$pin" ] || $pin $BASHPID >/dev/null
    PGOPTIONS=$settings endless_pgbench -c "$3" -j "$(($3 < $(nproc) ? $3 : $(nproc)))" -D done=0 <<SQL
\set done :done + 1
\set window CASE WHEN :done <= $windows THEN :done ELSE random(1, $windows) END
$query;
\if :done = $windows
SELECT pg_backend_pid() AS backend \gset
\shell ${pin:-true} :backend >/dev/null && echo warm || echo taskset failed
\endif
SQL
  )
  pgbench=$!
  rates=$(steady_seconds "$3" <&"$output") || status=$?
  kill "$pgbench" 2>/dev/null
  wait "$pgbench"
  exec {output}<&-
  [ $status -eq 0 ] || fail "pgbench failed on the index by_$1" "See its message above."
  mean_rate <<<"$rates"
}

# record_reads METRIC N CLIENTS KIND
record_reads() {
  local per_second
  per_second=$(read_rate "$4" "$2" "$3")
  record coast "$1" "$2" "$4" "$per_second"
}

# in_rounds COMMAND...: gives it each kind in turn, so that a slow spell of the machine hits all alike.
in_rounds() {
  local round kind
  for ((round = 0; round < option[rounds]; round++)); do
    for kind in "${kinds[@]}"; do
      "$@" "$kind"
    done
  done
}

# warm_sidecar N: it may have just started, and compiles its code while it runs.
warm_sidecar() {
  local kind rate
  for kind in "${kinds[@]}"; do
    case $kind in
    gist | spgist | postgis) ;;
    *)
      rate=$(read_rate "$kind" "$1" 1)
      step "Warmed the sidecar up with $kind, at $rate queries a second"
      ;;
    esac
  done
}
