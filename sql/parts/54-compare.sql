-- The comparison, part 5: lsi_compare, which warms up, interleaves the runs and reports.

CREATE TYPE lsi_comparison AS (
  workload text,
  n int,
  index_name regclass,
  kind text,
  micros numeric,
  times_gist numeric,
  pages numeric,
  size_bytes bigint,
  plan text,
  agrees boolean,
  queries int,
  compared_on text,
  note text
);

-- Measures one workload, with one run for each contender.
CREATE FUNCTION lsi_compare_measure(
  runs @extschema@.lsi_compare_run[], workload @extschema@.lsi_compare_workload, rounds int, compared_on text)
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
  FOR round IN 1..rounds LOOP
    FOR turn IN 1..cardinality(runs) LOOP
      -- Each round starts with another index, so that none always runs first.
      r := (round + turn) % cardinality(runs) + 1;
      runs[r] := @extschema@.lsi_compare_time(runs[r], workload);
    END LOOP;
  END LOOP;
  RETURN QUERY
    SELECT workload.name, workload.n, (run.contender).index_name, (run.contender).kind,
           round(median::numeric, 2),
           round((min(median) FILTER (WHERE (run.contender).kind = 'gist') OVER ()
                  / nullif(median, 0))::numeric, 2),
           CASE WHEN NOT run.failed THEN round(run.pages::numeric, 1) END,
           (run.contender).size_bytes, run.plan, run.agrees, cardinality(workload.origins), compared_on,
           nullif(concat_ws('; ', run.note,
                            CASE WHEN NOT (run.contender).included <@ workload.included
                                 THEN 'includes columns that another index lacks' END), '')
    FROM unnest(runs) WITH ORDINALITY run,
         LATERAL (SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY m) AS median
                  FROM unnest(run.micros) m WHERE NOT run.failed) timing
    ORDER BY run.ordinality;
END $$;

-- Runs the workloads through contenders that share a key and a predicate. All are warmed up before
-- any is timed, because the sidecar compiles its code anew when a new kind of query arrives.
CREATE FUNCTION lsi_compare_group(
  contenders @extschema@.lsi_compare_contender[], workloads @extschema@.lsi_compare_workload[],
  rounds int, warmups int, compared_on text)
RETURNS SETOF @extschema@.lsi_comparison
LANGUAGE plpgsql AS $$
DECLARE
  width int := cardinality(contenders);
  contender @extschema@.lsi_compare_contender;
  workload @extschema@.lsi_compare_workload;
  runs @extschema@.lsi_compare_run[];
BEGIN
  FOREACH workload IN ARRAY workloads LOOP
    FOREACH contender IN ARRAY contenders LOOP
      runs := runs || @extschema@.lsi_compare_best_plan(contender, workload, warmups);
    END LOOP;
  END LOOP;
  FOR w IN 1..cardinality(workloads) LOOP
    RETURN QUERY SELECT * FROM @extschema@.lsi_compare_measure(
      runs[(w - 1) * width + 1:w * width], workloads[w], rounds, compared_on);
  END LOOP;
END $$;

CREATE FUNCTION lsi_compare(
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
  sizes int[] := windows || k || heap_windows;
  contenders @extschema@.lsi_compare_contender[];
  workloads @extschema@.lsi_compare_workload[];
  reason text;
  alike record;
  result @extschema@.lsi_comparison;
BEGIN
  IF queries NOT BETWEEN 1 AND 1000000 OR rounds < 1 OR warmups < 0 THEN
    RAISE invalid_parameter_value USING
      MESSAGE = format('cannot compare with queries = %s, rounds = %s and warmups = %s', queries, rounds, warmups),
      HINT = 'Give 1 to 1000000 queries, at least one round, and no negative number of warm-ups.';
  ELSIF sizes = '{}' OR (1 <= ALL (sizes)) IS NOT TRUE THEN
    RAISE invalid_parameter_value USING
      MESSAGE = format('cannot compare with windows = %s, k = %s and heap_windows = %s', windows, k, heap_windows),
      HINT = 'Give at least one size, and make every size 1 or more.';
  END IF;
  PERFORM @extschema@.lsi_compare_check_table(source);
  -- Loads the library, whose planner hook obeys lsi.only_index.
  PERFORM @extschema@.lsi_pages_read();
  contenders := @extschema@.lsi_compare_contenders(source);
  IF contenders IS NULL THEN
    RAISE undefined_object USING
      MESSAGE = format('table %s has no spatial index', source),
      HINT = format('Create some to compare, such as CREATE INDEX ON %1$s USING lisa (%2$I) '
                    'and CREATE INDEX ON %1$s USING gist (%2$I).', source,
                    coalesce((SELECT min(attname::text) FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
                              WHERE attrelid = source AND typname IN ('point', 'geometry', 'geography')),
                             'point_column'));
  END IF;

  FOR alike IN
    SELECT c.key || coalesce(' WHERE ' || nullif(c.predicate, 'true'), '') AS compared_on, c.left_out,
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
      CONTINUE;
    END IF;
    result.note := 'left out: ' || reason;
    FOR result.index_name, result.kind, result.size_bytes IN
      SELECT c.index_name, c.kind, c.size_bytes FROM unnest(alike.members) c
    LOOP
      RETURN NEXT result;
    END LOOP;
  END LOOP;
END $$;

COMMENT ON FUNCTION lsi_compare IS
  'Runs the same windows, counts and nearest-neighbour queries through every spatial index of a table';
