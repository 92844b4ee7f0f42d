-- The comparison, part 4: one workload through one index. Its plan, its answers and its time.
-- An index that raises an error is reported in its own row, and the others go on.

CREATE FUNCTION @extschema@.lsi_compare_fail(run @extschema@.lsi_compare_run, reason text)
RETURNS @extschema@.lsi_compare_run
LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  run.failed := true;
  run.note := concat_ws('; ', run.note, 'not measured: ' || reason);
  RETURN run;
END $$;

-- How a statement reads the table under the present settings, and whether it searches the index.
-- To read the whole index and then filter or sort is no search.
CREATE FUNCTION @extschema@.lsi_compare_explain(
  statement text, workload @extschema@.lsi_compare_workload, index_name regclass,
  OUT plan text, OUT intended boolean)
LANGUAGE plpgsql AS $$
DECLARE
  tree jsonb;
BEGIN
  EXECUTE 'EXPLAIN (FORMAT JSON, COSTS OFF) ' || statement
    INTO tree USING workload.areas, workload.origins, workload.radii;
  SELECT string_agg(node ->> 'Node Type', ', ') FILTER (WHERE node ? 'Relation Name'),
         coalesce(bool_and(node ->> 'Index Name' = (SELECT relname FROM pg_class WHERE oid = index_name)
                           AND node ? CASE workload.name WHEN 'knn' THEN 'Order By' ELSE 'Index Cond' END)
                    FILTER (WHERE node ? 'Index Name'), false)
    INTO plan, intended
  FROM jsonb_path_query(tree, 'strict $.** ? (exists (@."Node Type"))') node;
END $$;

CREATE FUNCTION @extschema@.lsi_compare_pages_read(contender @extschema@.lsi_compare_contender) RETURNS bigint
LANGUAGE sql AS $$
  SELECT CASE
    WHEN $1.learned THEN @extschema@.lsi_pages_read()
    WHEN current_setting('track_counts')::boolean THEN pg_stat_get_xact_blocks_fetched($1.index_name)
  END
$$;

-- Runs the workload once, and adds its time to the run.
CREATE FUNCTION @extschema@.lsi_compare_time(run @extschema@.lsi_compare_run, workload @extschema@.lsi_compare_workload)
RETURNS @extschema@.lsi_compare_run
LANGUAGE plpgsql AS $$
DECLARE
  queries float8 := cardinality(workload.origins);
  pages_before bigint;
  started timestamptz;
  elapsed interval;
BEGIN
  IF run.failed THEN
    RETURN run;
  END IF;
  PERFORM @extschema@.lsi_compare_steer((run.contender).index_name, run.scan);
  pages_before := @extschema@.lsi_compare_pages_read(run.contender);
  started := clock_timestamp();
  EXECUTE run.timed_statement USING workload.areas, workload.origins, workload.radii;
  elapsed := clock_timestamp() - started;
  run.micros := run.micros || extract(epoch FROM elapsed)::float8 * 1e6 / queries;
  run.pages := (@extschema@.lsi_compare_pages_read(run.contender) - pages_before) / queries;
  RETURN run;
EXCEPTION WHEN OTHERS THEN
  RETURN @extschema@.lsi_compare_fail(run, SQLERRM);
END $$;

-- The contender's run with one kind of scan; failed if the planner will not search the index so.
CREATE FUNCTION @extschema@.lsi_compare_plan(
  contender @extschema@.lsi_compare_contender, workload @extschema@.lsi_compare_workload, scan text)
RETURNS @extschema@.lsi_compare_run
LANGUAGE plpgsql AS $$
DECLARE
  run @extschema@.lsi_compare_run;
  -- K_count's window is exact, so it answers another question than PostGIS's operators do.
  counter @extschema@.lsi_compare_contender :=
    CASE WHEN contender.learned AND workload.name = 'count' AND contender.key_type = 'point' THEN contender END;
  statement text;
  explained record;
BEGIN
  run.contender := contender;
  run.scan := scan;
  run.failed := false;
  run.timed_statement := @extschema@.lsi_compare_statement(workload, counter, false);
  run.answer_statement := @extschema@.lsi_compare_statement(workload, counter, true);
  IF counter.index_name IS NOT NULL THEN
    -- The call names the index, so the planner has no say.
    run.plan := contender.kind || '_count';
    RETURN run;
  END IF;
  PERFORM @extschema@.lsi_compare_steer(contender.index_name, scan);
  FOREACH statement IN ARRAY ARRAY[run.answer_statement, run.timed_statement] LOOP
    explained := @extschema@.lsi_compare_explain(statement, workload, contender.index_name);
    run.plan := explained.plan;
    IF NOT explained.intended THEN
      RETURN @extschema@.lsi_compare_fail(run, 'the planner does not search this index for the query');
    END IF;
  END LOOP;
  RETURN run;
EXCEPTION WHEN OTHERS THEN
  RETURN @extschema@.lsi_compare_fail(run, SQLERRM);
END $$;

-- Warms the contender up, and returns the faster of its index scan and its bitmap scan, by the best
-- of three short trials. A learned index's index-only scan gives way only if it loses them all: while
-- the sidecar is short of a core, the wait for it hides the difference between the plans.
CREATE FUNCTION @extschema@.lsi_compare_best_plan(
  contender @extschema@.lsi_compare_contender, workload @extschema@.lsi_compare_workload, warmups int)
RETURNS @extschema@.lsi_compare_run
LANGUAGE plpgsql AS $$
DECLARE
  direct @extschema@.lsi_compare_run := @extschema@.lsi_compare_plan(
    contender, workload, CASE workload.name WHEN 'heap' THEN 'index' ELSE 'index only' END);
  bitmap @extschema@.lsi_compare_run := @extschema@.lsi_compare_plan(contender, workload, 'bitmap');
  sample int := greatest(3, cardinality(workload.origins) / 10);
  deadline timestamptz := clock_timestamp() + warmups * interval '50 ms';
BEGIN
  -- A peer needs only its pages cached, and the check of its answers does that.
  FOR pass IN 1..CASE WHEN contender.learned THEN warmups ELSE 0 END LOOP
    direct := @extschema@.lsi_compare_time(direct, workload);
    EXIT WHEN clock_timestamp() > deadline;
  END LOOP;
  direct.micros := NULL;
  IF bitmap.failed OR bitmap.plan <> 'Bitmap Heap Scan' THEN
    RETURN direct;
  END IF;
  workload.areas := workload.areas[:sample];
  workload.origins := workload.origins[:sample];
  workload.radii := workload.radii[:sample];
  FOR trial IN 1..3 LOOP
    direct := @extschema@.lsi_compare_time(direct, workload);
    bitmap := @extschema@.lsi_compare_time(bitmap, workload);
  END LOOP;
  IF (SELECT CASE WHEN contender.learned AND workload.name <> 'heap' THEN max(m) ELSE min(m) END
      FROM unnest(bitmap.micros) m) < (SELECT min(m) FROM unnest(direct.micros) m) THEN
    direct := bitmap;
  END IF;
  direct.micros := NULL;
  RETURN direct;
END $$;

-- Sets "agrees" in each run. A sequential scan is too slow to answer every query, so it answers the
-- first, and the first on which any two indexes differ. The indexes that pass therefore agree with
-- each other on all queries. STABLE gives all of them one snapshot, whatever others write meanwhile.
CREATE FUNCTION @extschema@.lsi_compare_judge(runs @extschema@.lsi_compare_run[], workload @extschema@.lsi_compare_workload)
RETURNS @extschema@.lsi_compare_run[]
LANGUAGE plpgsql STABLE AS $$
DECLARE
  answers text[] := array_fill(NULL::text, ARRAY[cardinality(runs), cardinality(workload.origins)]);
  digests text[];
  query int;
BEGIN
  FOR r IN 1..cardinality(runs) LOOP
    CONTINUE WHEN runs[r].failed;
    BEGIN
      PERFORM @extschema@.lsi_compare_steer((runs[r].contender).index_name, runs[r].scan);
      EXECUTE runs[r].answer_statement INTO digests USING workload.areas, workload.origins, workload.radii;
      answers[r:r][:] := ARRAY[digests];
      runs[r].agrees := true;
    EXCEPTION WHEN OTHERS THEN
      runs[r] := @extschema@.lsi_compare_fail(runs[r], SQLERRM);
    END;
  END LOOP;

  PERFORM @extschema@.lsi_compare_steer(NULL::regclass, 'sequential');
  FOREACH query IN ARRAY ARRAY(
    SELECT 1
    UNION
    SELECT min(pair.place)
    FROM generate_subscripts(runs, 1) a, generate_subscripts(runs, 1) b,
         unnest(answers[a:a], answers[b:b]) WITH ORDINALITY pair(of_a, of_b, place)
    WHERE a < b AND runs[a].agrees AND runs[b].agrees AND pair.of_a IS DISTINCT FROM pair.of_b
    GROUP BY a, b
    ORDER BY 1)
  LOOP
    EXECUTE @extschema@.lsi_compare_statement(workload, NULL::@extschema@.lsi_compare_contender, true)
      INTO digests USING workload.areas[query:query], workload.origins[query:query], workload.radii[query:query];
    FOR r IN 1..cardinality(runs) LOOP
      IF runs[r].agrees AND answers[r][query] IS DISTINCT FROM digests[1] THEN
        runs[r].agrees := false;
        runs[r].note := 'differs from a sequential scan for ' || CASE
          WHEN workload.name = 'knn' THEN 'origin ' || workload.origins[query]
          WHEN (workload.dialect).key_type = 'geography' THEN
            format('%s m around %s', workload.radii[query], workload.origins[query])
          ELSE 'box ' || workload.areas[query]
        END;
      END IF;
    END LOOP;
  END LOOP;
  RETURN runs;
END $$;
