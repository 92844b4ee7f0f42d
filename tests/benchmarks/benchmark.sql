-- The tables and functions of scripts/benchmark. They call the parts of lsi_compare, and not the
-- whole, so that PostGIS's GiST on a table of its own gets the same queries, rounds and checks.
CREATE EXTENSION lsi;
CREATE EXTENSION postgis;
CREATE EXTENSION pg_visibility;
CREATE SCHEMA bench;

CREATE TABLE points (id int, location point);
-- point_row is the row's place in points, by which the heap workload knows it. It fits in padding.
CREATE TABLE shapes (id int, point_row tid, location geometry);

CREATE FUNCTION bench.pages_not_all_visible() RETURNS bigint
RETURN (SELECT count(*) FROM pg_visibility_map('points') WHERE NOT all_visible);

CREATE FUNCTION bench.envelope(area box) RETURNS geometry IMMUTABLE
RETURN ST_MakeEnvelope((area[1])[0], (area[1])[1], (area[0])[0], (area[0])[1]);

CREATE FUNCTION bench.contenders() RETURNS lsi_compare_contender[]
LANGUAGE plpgsql AS $$
DECLARE
  postgis lsi_compare_contender := (lsi_compare_contenders('shapes'))[1];
BEGIN
  IF postgis.index_name IS NULL THEN
    RETURN lsi_compare_contenders('points');
  END IF;
  postgis.kind := 'postgis';
  RETURN lsi_compare_contenders('points') || postgis;
END $$;

-- The seed is fixed, so every part gets the same origins and windows.
CREATE FUNCTION bench.workloads(queries int, windows int[], k int[], heap_windows int[])
RETURNS lsi_compare_workload[]
LANGUAGE plpgsql AS $$
DECLARE
  made record;
BEGIN
  -- Loads the library, whose planner hook obeys lsi.only_index.
  PERFORM lsi_pages_read();
  made := lsi_compare_workloads('points', lsi_compare_contenders('points'), queries, 1, windows, k, heap_windows);
  IF made.left_out IS NOT NULL THEN
    RAISE 'cannot query the table: %', made.left_out;
  END IF;
  RETURN made.workloads;
END $$;

-- PostGIS is timed on && and <-> alone. They round otherwise than the operators of point, so the
-- check filters and sorts its rows again, with a few more neighbours to settle near ties.
CREATE FUNCTION bench.postgis_plan(contender lsi_compare_contender, workload lsi_compare_workload)
RETURNS lsi_compare_run
LANGUAGE plpgsql AS $$
DECLARE
  timed lsi_compare_workload := workload;
  run lsi_compare_run;
BEGIN
  timed.rows_from := 'FROM ONLY shapes AS t WHERE true';
  timed.dialect := lsi_compare_dialect_of(contender, 'FROM (TABLE shapes LIMIT 1) t');
  run := lsi_compare_best_plan(contender, timed, 0);
  workload.rows_from := format(
    'FROM (SELECT point_row AS ctid, id, location::point FROM shapes s %s OFFSET 0) t WHERE true',
    CASE workload.name
      WHEN 'knn' THEN format('ORDER BY s.location <-> q.origin::geometry LIMIT %s', workload.n + 16)
      ELSE 'WHERE s.location && bench.envelope(q.area)'
    END);
  run.answer_statement := lsi_compare_statement(workload, NULL, true);
  RETURN run;
END $$;

CREATE FUNCTION bench.warm_up(workload lsi_compare_workload) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM lsi_compare_best_plan(c, workload, 10) FROM unnest(bench.contenders()) c WHERE c.learned;
END $$;

-- Gives each index its best plan.
CREATE FUNCTION bench.runs(workload lsi_compare_workload) RETURNS lsi_compare_run[]
LANGUAGE plpgsql AS $$
DECLARE
  contender lsi_compare_contender;
  runs lsi_compare_run[];
BEGIN
  FOREACH contender IN ARRAY bench.contenders() LOOP
    runs := runs || CASE contender.kind
      WHEN 'postgis' THEN bench.postgis_plan(contender, workload)
      ELSE lsi_compare_best_plan(contender, workload, 0)
    END;
  END LOOP;
  RETURN runs;
END $$;

-- As lsi_compare does, it warms all workloads up before it chooses a plan or times any.
CREATE FUNCTION bench.compare(workloads lsi_compare_workload[], rounds int)
RETURNS TABLE (metric text, n int, kind text, micros numeric, problem text)
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM bench.warm_up(workload) FROM unnest(workloads) workload;
  FOR w IN 1..cardinality(workloads) LOOP
    RETURN QUERY
      SELECT m.workload, m.n, m.kind, m.micros,
             CASE WHEN m.agrees IS NOT TRUE OR m.micros IS NULL THEN translate(m.note, E'\t\n', '  ') END
      FROM lsi_compare_measure(bench.runs(workloads[w]), workloads[w], w, rounds, 10, 'location') m;
  END LOOP;
END $$;

-- Checked plans of the window workloads, for the parts that time them from other sessions.
CREATE TABLE bench.plans (
  kind text, n int, run lsi_compare_run, workload lsi_compare_workload, answers text[], PRIMARY KEY (kind, n));

CREATE FUNCTION bench.answers(run lsi_compare_run, workload lsi_compare_workload, OUT answers text[])
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM lsi_compare_steer((run.contender).index_name, run.scan);
  EXECUTE run.answer_statement INTO answers USING workload.areas, workload.origins, workload.radii;
END $$;

CREATE FUNCTION bench.checked(runs lsi_compare_run[], workload lsi_compare_workload) RETURNS lsi_compare_run[]
LANGUAGE plpgsql AS $$
DECLARE
  run lsi_compare_run;
BEGIN
  FOREACH run IN ARRAY lsi_compare_judge(runs, workload) LOOP
    IF run.agrees IS NOT TRUE THEN
      RAISE '% fails on windows of % rows: %', (run.contender).kind, workload.n, run.note;
    END IF;
  END LOOP;
  RETURN runs;
END $$;

CREATE PROCEDURE bench.choose_plans(workloads lsi_compare_workload[])
LANGUAGE plpgsql AS $$
DECLARE
  workload lsi_compare_workload;
  run lsi_compare_run;
BEGIN
  TRUNCATE bench.plans;
  PERFORM bench.warm_up(w) FROM unnest(workloads) w WHERE w.name = 'window';
  FOREACH workload IN ARRAY workloads LOOP
    CONTINUE WHEN workload.name <> 'window';
    FOREACH run IN ARRAY bench.checked(bench.runs(workload), workload) LOOP
      INSERT INTO bench.plans
      VALUES ((run.contender).kind, workload.n, run, workload, bench.answers(run, workload));
    END LOOP;
  END LOOP;
END $$;

-- Immutable only so that the planner folds it: a client's query then finds its window in a
-- constant array, which costs next to nothing.
CREATE FUNCTION bench.areas(n int) RETURNS box[] IMMUTABLE
RETURN (SELECT (workload).areas FROM bench.plans p WHERE p.n = areas.n LIMIT 1);

CREATE FUNCTION bench.client_query(kind text, n int) RETURNS text
RETURN format(
  CASE kind
    WHEN 'postgis' THEN 'SELECT count(location) FROM shapes WHERE location && bench.envelope(%s)'
    ELSE 'SELECT count(location) FROM points WHERE location <@ %s'
  END, format('(bench.areas(%s))[:window]', n));

-- PGOPTIONS that send a client's query through one index.
CREATE FUNCTION bench.client_settings(kind text, n int) RETURNS text
LANGUAGE sql AS $$
  SELECT lsi_compare_steer(((run).contender).index_name, (run).scan) FROM bench.plans p WHERE (p.kind, p.n) = ($1, $2);
  SELECT string_agg(format('-c %s=%s', name, current_setting(name)), ' ') || ' -c plan_cache_mode=force_generic_plan'
  FROM unnest('{lsi.only_index,enable_indexonlyscan,enable_indexscan,enable_bitmapscan,enable_seqscan}'::text[]) name;
$$;

-- Times the first window of a session, then the others once each, and only then checks them.
CREATE FUNCTION bench.time_cold(index_kind text, size int)
RETURNS TABLE (metric text, n int, kind text, micros float8, problem text)
LANGUAGE plpgsql AS $$
DECLARE
  plan bench.plans;
  head lsi_compare_workload;
  tail lsi_compare_workload;
  run lsi_compare_run;
BEGIN
  SELECT * INTO STRICT plan FROM bench.plans p WHERE (p.kind, p.n) = (index_kind, size);
  -- Loading an extension's library is no part of an index's time.
  PERFORM lsi_pages_read(), postgis_lib_version();
  head := plan.workload;
  tail := plan.workload;
  head.areas := head.areas[:1];
  head.origins := head.origins[:1];
  head.radii := head.radii[:1];
  tail.areas := tail.areas[2:];
  tail.origins := tail.origins[2:];
  tail.radii := tail.radii[2:];
  run := lsi_compare_time(lsi_compare_time(plan.run, head), tail);
  problem := CASE
    WHEN run.failed THEN translate(run.note, E'\t\n', '  ')
    WHEN bench.answers(run, plan.workload) IS DISTINCT FROM plan.answers THEN 'answers changed with the restart'
  END;
  RETURN QUERY VALUES ('cold_first', size, index_kind, run.micros[1], problem),
                      ('cold_next', size, index_kind, run.micros[2], problem);
END $$;

-- Where the writer inserts: at rows from all over the table, so that no window grows much.
CREATE TABLE bench.arrivals (id int PRIMARY KEY, location point);

CREATE PROCEDURE bench.choose_arrivals()
LANGUAGE sql AS $$
  TRUNCATE bench.arrivals;
  INSERT INTO bench.arrivals SELECT row_number() OVER (), location FROM points LIMIT 100000;
  ANALYZE bench.arrivals;
$$;

CREATE PROCEDURE bench.check_after_writes(size int)
LANGUAGE sql AS $$
  SELECT lsi_pages_read();
  SELECT bench.checked(array_agg(run), (array_agg(workload))[1]) FROM bench.plans WHERE n = size AND kind <> 'postgis';
$$;

-- Returns when the sidecar has applied the whole journal of a learned index; at once for another.
CREATE FUNCTION bench.await_catch_up(index_name regclass) RETURNS timestamptz
LANGUAGE plpgsql AS $$
DECLARE
  status record;
BEGIN
  WHILE EXISTS (SELECT FROM lsi_catalog WHERE index_oid = index_name) LOOP
    SELECT * INTO status FROM lsi_index_status(index_name);
    EXIT WHEN status.state = 'ready' AND status.pending = 0;
    IF clock_timestamp() > statement_timestamp() + interval '5 min' THEN
      RAISE 'the sidecar has not caught up with % in five minutes: %', index_name, status;
    END IF;
    PERFORM pg_sleep(0.01);
  END LOOP;
  RETURN clock_timestamp();
END $$;

CREATE FUNCTION bench.problem_after_insert(kind text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
  statement text := format(
    'SELECT count(*), sum(id) FROM growing WHERE location ' ||
      CASE kind WHEN 'postgis' THEN '&& bench.envelope(%L)' ELSE '<@ %L::box' END,
    '(-1e30,-1e30),(1e30,1e30)');
  expected record;
  got record;
BEGIN
  IF kind = 'none' THEN
    RETURN NULL;
  END IF;
  PERFORM lsi_compare_steer(NULL, 'sequential');
  EXECUTE statement INTO expected;
  PERFORM lsi_compare_steer('growing_index', 'bitmap');
  EXECUTE statement INTO got;
  RETURN CASE WHEN got IS DISTINCT FROM expected THEN 'the index and the table hold different rows' END;
END $$;
