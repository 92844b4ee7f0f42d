-- The comparison, part 5: lsi_compare, which warms up, interleaves the runs and reports.

-- The rows for one workload's runs.
CREATE FUNCTION @extschema@.lsi_compare_results(
  runs @extschema@.lsi_compare_run[], workload text, n int, queries int, compared_on text)
RETURNS SETOF @extschema@.lsi_comparison
LANGUAGE sql AS $$
  SELECT workload, n, (run.contender).index_name, (run.contender).kind,
         round(median::numeric, 2),
         round((min(median) FILTER (WHERE (run.contender).kind = 'gist') OVER ()
                / nullif(median, 0))::numeric, 2),
         CASE WHEN NOT run.failed THEN round(run.pages::numeric, 1) END,
         (run.contender).size_bytes, run.plan, run.agrees, queries, compared_on,
         nullif(concat_ws('; ', run.note,
                          CASE WHEN EXISTS (SELECT FROM unnest(runs) other
                                            WHERE NOT (run.contender).included <@ (other.contender).included)
                               THEN 'includes columns that another index lacks' END), '')
  FROM unnest(runs) WITH ORDINALITY run,
       LATERAL (SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY m) AS median
                FROM unnest(run.micros) m WHERE NOT run.failed) timing
  ORDER BY run.ordinality
$$;

-- The rows for the contenders that cannot take part, for a reason of their own or for this one.
CREATE FUNCTION @extschema@.lsi_compare_left_out(contenders @extschema@.lsi_compare_contender[], reason text)
RETURNS SETOF @extschema@.lsi_comparison
LANGUAGE sql AS $$
  SELECT NULL::text, NULL::int, c.index_name, c.kind, NULL::numeric, NULL::numeric, NULL::numeric, c.size_bytes,
         NULL::text, NULL::boolean, NULL::int, NULL::text, 'left out: ' || coalesce(c.left_out, reason)
  FROM unnest(contenders) c WHERE coalesce(c.left_out, reason) IS NOT NULL
$$;

CREATE FUNCTION @extschema@.lsi_compare_check_counts(queries int, rounds int, warmups int) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  IF queries NOT BETWEEN 1 AND 1000000 OR rounds < 1 OR warmups < 0 THEN
    RAISE invalid_parameter_value USING
      MESSAGE = format('cannot compare with queries = %s, rounds = %s and warmups = %s', queries, rounds, warmups),
      HINT = 'Give 1 to 1000000 queries, at least one round, and no negative number of warm-ups.';
  END IF;
END $$;

-- Runs the learned indexes in turn, untimed. Later workloads have made the sidecar discard compiled
-- code of the earlier ones, and it compiles that again only while they run, on a core of its own.
CREATE FUNCTION @extschema@.lsi_compare_settle(
  runs @extschema@.lsi_compare_run[], workload @extschema@.lsi_compare_workload, span interval)
RETURNS @extschema@.lsi_compare_run[]
LANGUAGE plpgsql AS $$
DECLARE
  deadline timestamptz := clock_timestamp() + span;
BEGIN
  WHILE clock_timestamp() < deadline
        AND EXISTS (SELECT FROM unnest(runs) run WHERE (run.contender).learned AND run.failed IS NOT TRUE) LOOP
    FOR r IN 1..cardinality(runs) LOOP
      CONTINUE WHEN NOT (runs[r].contender).learned;
      runs[r] := @extschema@.lsi_compare_time(runs[r], workload);
      runs[r].micros := NULL;
    END LOOP;
  END LOOP;
  RETURN runs;
END $$;

-- Measures one workload, with one run for each contender. The first in place meets most compiling.
CREATE FUNCTION @extschema@.lsi_compare_measure(
  runs @extschema@.lsi_compare_run[], workload @extschema@.lsi_compare_workload, place int,
  rounds int, warmups int, compared_on text)
RETURNS SETOF @extschema@.lsi_comparison
LANGUAGE plpgsql AS $$
DECLARE
  r int;
BEGIN
  -- PostGIS gives SP-GiST and BRIN no nearest-neighbour search, so to lack one is no failure.
  IF workload.name = 'knn' AND (workload.dialect).key_type <> 'point' THEN
    runs := ARRAY(SELECT run FROM unnest(runs) run WHERE (run.contender).orders);
    IF cardinality(runs) = 0 THEN
      RETURN;
    END IF;
  END IF;
  runs := @extschema@.lsi_compare_judge(runs, workload);
  runs := @extschema@.lsi_compare_settle(
    runs, workload, warmups * CASE place WHEN 1 THEN interval '300 ms' ELSE interval '30 ms' END);
  FOR round IN 1..rounds LOOP
    FOR turn IN 1..cardinality(runs) LOOP
      -- Each round starts with another index, so that none always runs first.
      r := (round + turn) % cardinality(runs) + 1;
      runs[r] := @extschema@.lsi_compare_time(runs[r], workload);
    END LOOP;
  END LOOP;
  RETURN QUERY SELECT * FROM @extschema@.lsi_compare_results(
    runs, workload.name, workload.n, cardinality(workload.origins), compared_on);
END $$;

-- Runs the workloads through contenders that share a key and a predicate. All are warmed up before
-- any is timed, because the sidecar compiles its code anew when a new kind of query arrives. Plans
-- are chosen after that too: while the sidecar compiles, either may win a short trial.
CREATE FUNCTION @extschema@.lsi_compare_group(
  contenders @extschema@.lsi_compare_contender[], workloads @extschema@.lsi_compare_workload[],
  rounds int, warmups int, compared_on text)
RETURNS SETOF @extschema@.lsi_comparison
LANGUAGE plpgsql AS $$
DECLARE
  contender @extschema@.lsi_compare_contender;
  workload @extschema@.lsi_compare_workload;
  runs @extschema@.lsi_compare_run[];
BEGIN
  FOREACH workload IN ARRAY workloads LOOP
    FOREACH contender IN ARRAY contenders LOOP
      CONTINUE WHEN NOT contender.learned OR warmups = 0;
      PERFORM @extschema@.lsi_compare_best_plan(contender, workload, warmups);
    END LOOP;
  END LOOP;
  FOR w IN 1..cardinality(workloads) LOOP
    runs := NULL;
    FOREACH contender IN ARRAY contenders LOOP
      runs := runs || @extschema@.lsi_compare_best_plan(contender, workloads[w], 0);
    END LOOP;
    RETURN QUERY SELECT * FROM @extschema@.lsi_compare_measure(
      runs, workloads[w], w, rounds, warmups, compared_on);
  END LOOP;
END $$;

CREATE FUNCTION @extschema@.lsi_compare(
  source regclass,
  queries int DEFAULT 1000,
  rounds int DEFAULT 3,
  seed int DEFAULT 1,
  windows int[] DEFAULT '{10,100,1000}',
  k int[] DEFAULT '{1,10,100}',
  heap_windows int[] DEFAULT '{1000}',
  warmups int DEFAULT 10)
RETURNS SETOF @extschema@.lsi_comparison
LANGUAGE plpgsql STRICT
SET jit = off
SET max_parallel_workers_per_gather = 0
SET enable_memoize = off
SET extra_float_digits = 1
-- lsi_compare_steer changes the rest, and naming them here restores them on return.
SET lsi.only_index = ''
SET enable_indexonlyscan = on
SET enable_indexscan = on
SET enable_bitmapscan = on
SET enable_seqscan = on
SET enable_sort = on
AS $$
DECLARE
  sizes int[];
  contenders @extschema@.lsi_compare_contender[];
  workloads @extschema@.lsi_compare_workload[];
  reason pg_catalog.text;
  alike pg_catalog.record;
BEGIN
-- @include compare/entry.sql
  sizes := windows || k || heap_windows;
  PERFORM @extschema@.lsi_compare_check_counts(queries, rounds, warmups);
  IF sizes = '{}' OR (1 <= ALL (sizes)) IS NOT TRUE THEN
    RAISE invalid_parameter_value USING
      MESSAGE = format('cannot compare with windows = %s, k = %s and heap_windows = %s', windows, k, heap_windows),
      HINT = 'Give at least one size, and make every size 1 or more.';
  END IF;
  contenders := @extschema@.lsi_compare_begin(source);

  FOR alike IN
    SELECT @extschema@.lsi_compare_subject(c.key, c.predicate) AS compared_on, c.left_out,
           array_agg(contenders[c.ordinality] ORDER BY c.ordinality) AS members
    FROM unnest(contenders) WITH ORDINALITY c
    GROUP BY c.key, c.predicate, c.left_out
    ORDER BY c.left_out NULLS FIRST, 1
  LOOP
    reason := alike.left_out;
    IF reason IS NULL THEN
      SELECT * INTO workloads, reason FROM @extschema@.lsi_compare_workloads(
        source, alike.members, queries, seed, windows, k, heap_windows);
    END IF;
    IF reason IS NULL THEN
      RETURN QUERY SELECT * FROM @extschema@.lsi_compare_group(
        alike.members, workloads, rounds, warmups, alike.compared_on);
    ELSE
      RETURN QUERY SELECT * FROM @extschema@.lsi_compare_left_out(alike.members, reason);
    END IF;
  END LOOP;
  PERFORM @extschema@.lsi_compare_unconfine();
END $$;

COMMENT ON FUNCTION @extschema@.lsi_compare(regclass, int, int, int, int[], int[], int[], int) IS
  'Runs the same windows, counts and nearest-neighbour queries through every spatial index of a table';
