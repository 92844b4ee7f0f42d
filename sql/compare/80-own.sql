-- The comparison, part 6: the user's own queries, each through every index in turn. They run on the
-- caller's search path, so the SQL around them qualifies every name.

-- The query's run through one index. Unlike a workload, it may join and sort, so the planner keeps
-- every choice but a sequential scan and the table's other indexes.
CREATE FUNCTION @extschema@.lsi_compare_own_plan(contender @extschema@.lsi_compare_contender, query text)
RETURNS @extschema@.lsi_compare_run
LANGUAGE plpgsql AS $$
DECLARE
  run @extschema@.lsi_compare_run;
  statement text;
  tree jsonb;
  searched boolean;
BEGIN
  run.contender := contender;
  run.failed := false;
  -- Both consume whole rows, so that the planner cannot leave a column out.
  run.timed_statement := format(E'SELECT pg_catalog.count(q.*) FROM (\n%s\n) q', query);
  run.answer_statement := format(
    E'SELECT ROW(pg_catalog.count(*), pg_catalog.sum(pg_catalog.hashtextextended(ROW(q.*)::pg_catalog.text, 0)))'
    '::pg_catalog.text FROM (\n%s\n) q', query);
  PERFORM set_config('lsi.only_index', contender.index_name::oid::text, true);
  FOREACH statement IN ARRAY ARRAY[run.answer_statement, run.timed_statement] LOOP
    statement := 'EXPLAIN (FORMAT JSON, COSTS OFF) ' || statement;
    PERFORM @extschema@.lsi_compare_unconfine();
    EXECUTE statement INTO tree;
    PERFORM @extschema@.lsi_compare_confine();
    SELECT string_agg(DISTINCT replace(node ->> 'Node Type', 'Bitmap Index', 'Bitmap Heap'), ', '),
           bool_or(node ?| '{Index Cond,Order By}')
      INTO run.plan, searched
    FROM jsonb_path_query(tree, 'strict $.** ? (exists (@."Index Name"))') node
    WHERE node ->> 'Index Name' = (SELECT relname FROM pg_class WHERE oid = contender.index_name);
    IF searched IS NOT TRUE THEN
      RETURN @extschema@.lsi_compare_fail(run, 'the planner does not search this index for the query');
    END IF;
  END LOOP;
  RETURN run;
EXCEPTION WHEN OTHERS THEN
  RETURN @extschema@.lsi_compare_fail(run, SQLERRM);
END $$;

-- Plans and runs the query so many times, and adds the time of one to the run.
CREATE FUNCTION @extschema@.lsi_compare_own_time(run @extschema@.lsi_compare_run, repeats int)
RETURNS @extschema@.lsi_compare_run
LANGUAGE plpgsql AS $$
DECLARE
  pages_before bigint;
  started timestamptz;
  ended timestamptz;
BEGIN
  IF run.failed THEN
    RETURN run;
  END IF;
  PERFORM set_config('lsi.only_index', (run.contender).index_name::oid::text, true);
  pages_before := @extschema@.lsi_compare_pages_read(run.contender);
  PERFORM @extschema@.lsi_compare_unconfine();
  started := pg_catalog.clock_timestamp();
  FOR pass IN 1..repeats LOOP
    EXECUTE run.timed_statement;
  END LOOP;
  ended := pg_catalog.clock_timestamp();
  PERFORM @extschema@.lsi_compare_confine();
  run.micros := run.micros || extract(epoch FROM ended - started)::float8 * 1e6 / repeats;
  run.pages := (@extschema@.lsi_compare_pages_read(run.contender) - pages_before) / repeats::float8;
  RETURN run;
EXCEPTION WHEN OTHERS THEN
  RETURN @extschema@.lsi_compare_fail(run, SQLERRM);
END $$;

-- Sets "agrees" in each run, in one snapshot. A sequential scan may take hours over a join, so it
-- answers only if the indexes differ, or if there is but one.
CREATE FUNCTION @extschema@.lsi_compare_own_judge(runs @extschema@.lsi_compare_run[])
RETURNS @extschema@.lsi_compare_run[]
LANGUAGE plpgsql STABLE AS $$
DECLARE
  answers text[];
  answer text;
BEGIN
  FOR r IN 1..cardinality(runs) LOOP
    CONTINUE WHEN runs[r].failed;
    BEGIN
      PERFORM set_config('lsi.only_index', (runs[r].contender).index_name::oid::text, true);
      PERFORM @extschema@.lsi_compare_unconfine();
      EXECUTE runs[r].answer_statement INTO answer;
      PERFORM @extschema@.lsi_compare_confine();
      answers[r] := answer;
      runs[r].agrees := true;
    EXCEPTION WHEN OTHERS THEN
      runs[r] := @extschema@.lsi_compare_fail(runs[r], SQLERRM);
    END;
  END LOOP;
  IF (SELECT count(a) = 1 OR count(DISTINCT a) > 1 FROM unnest(answers) a) THEN
    answer := @extschema@.lsi_compare_own_oracle(runs[1].answer_statement);
    FOR r IN 1..cardinality(runs) LOOP
      IF runs[r].agrees AND answers[r] <> answer THEN
        runs[r].agrees := false;
        runs[r].note := 'differs from a sequential scan, as it also may if a LIMIT cuts through ties '
                        'or the result depends on the order of the rows';
      END IF;
    END LOOP;
  END IF;
  RETURN runs;
END $$;

CREATE FUNCTION @extschema@.lsi_compare_own_oracle(statement text, OUT answer text)
LANGUAGE plpgsql STABLE
SET enable_seqscan = on
SET enable_indexscan = off
SET enable_indexonlyscan = off
SET enable_bitmapscan = off
AS $$
BEGIN
  PERFORM @extschema@.lsi_compare_unconfine();
  EXECUTE statement INTO answer;
  PERFORM @extschema@.lsi_compare_confine();
END $$;

-- Measures one query, with one run for each contender of a subject.
CREATE FUNCTION @extschema@.lsi_compare_own_measure(
  runs @extschema@.lsi_compare_run[], number int, queries int, rounds int, warmups int, compared_on text)
RETURNS SETOF @extschema@.lsi_comparison
LANGUAGE plpgsql AS $$
DECLARE
  repeats int;
  deadline timestamptz;
  r int;
BEGIN
  runs := @extschema@.lsi_compare_own_judge(runs);
  -- As many as the slowest index runs in 50 ms.
  SELECT greatest(1, least(queries, 50000 / greatest(1, max(trial.micros[1])))) INTO repeats
  FROM generate_subscripts(runs, 1) i, @extschema@.lsi_compare_own_time(runs[i], 1) trial;
  FOR i IN 1..cardinality(runs) LOOP
    deadline := clock_timestamp() + warmups * interval '50 ms';
    FOR pass IN 1..CASE WHEN (runs[i].contender).learned THEN warmups ELSE 0 END LOOP
      PERFORM @extschema@.lsi_compare_own_time(runs[i], repeats);
      EXIT WHEN clock_timestamp() > deadline;
    END LOOP;
  END LOOP;
  FOR round IN 1..rounds LOOP
    FOR turn IN 1..cardinality(runs) LOOP
      r := (round + turn) % cardinality(runs) + 1;
      runs[r] := @extschema@.lsi_compare_own_time(runs[r], repeats);
    END LOOP;
  END LOOP;
  RETURN QUERY SELECT * FROM @extschema@.lsi_compare_results(runs, 'query', number, repeats, compared_on);
END $$;

-- Makes the rest of the transaction read-only, and raises an error for a query that cannot start. It
-- runs on the caller's search path.
CREATE FUNCTION @extschema@.lsi_compare_own_check(statements text[]) RETURNS void
LANGUAGE plpgsql STRICT AS $$
BEGIN
  PERFORM pg_catalog.set_config('transaction_read_only', 'on', true);
  FOR number IN 1..pg_catalog.cardinality(statements) LOOP
    BEGIN
      EXECUTE pg_catalog.format(E'SELECT FROM (\n%s\n) q LIMIT 0', statements[number]);
    EXCEPTION WHEN OTHERS THEN
      RAISE USING ERRCODE = SQLSTATE,
        MESSAGE = pg_catalog.format('cannot run query %s: %s', number, SQLERRM),
        DETAIL = statements[number],
        HINT = 'Give SELECT statements that write nothing and have no parameters.';
    END;
  END LOOP;
END $$;

-- As lsi_compare, for the given SELECT statements. The transaction is read-only from here on.
CREATE FUNCTION @extschema@.lsi_compare_own(
  source regclass, statements text[], queries int DEFAULT 1000, rounds int DEFAULT 3, warmups int DEFAULT 10)
RETURNS SETOF @extschema@.lsi_comparison
LANGUAGE plpgsql STRICT
SET jit = off
SET max_parallel_workers_per_gather = 0
SET extra_float_digits = 1
SET enable_seqscan = off
SET lsi.only_index = ''
AS $$
DECLARE
  contenders @extschema@.lsi_compare_contender[];
  alike pg_catalog.record;
BEGIN
-- @include compare/entry.sql
  PERFORM @extschema@.lsi_compare_check_counts(queries, rounds, warmups);
  contenders := @extschema@.lsi_compare_begin(source);
  PERFORM @extschema@.lsi_compare_unconfine();
  PERFORM @extschema@.lsi_compare_own_check(statements);
  PERFORM @extschema@.lsi_compare_confine();
  FOR number IN 1..cardinality(statements) LOOP
    FOR alike IN
      WITH planned AS MATERIALIZED (
        SELECT c.ordinality AS place, @extschema@.lsi_compare_subject(c.key, c.predicate) AS compared_on,
               @extschema@.lsi_compare_own_plan(contenders[c.ordinality], statements[number]) AS run
        FROM unnest(contenders) WITH ORDINALITY c WHERE c.left_out IS NULL)
      SELECT compared_on, array_agg(run ORDER BY place) AS runs FROM planned
      GROUP BY compared_on
      -- Indexes on a column that the query is not about have not failed.
      HAVING NOT bool_and((run).failed) OR (SELECT bool_and((run).failed) FROM planned)
      ORDER BY 1
    LOOP
      RETURN QUERY SELECT * FROM @extschema@.lsi_compare_own_measure(
        alike.runs, number, queries, rounds, warmups, alike.compared_on);
    END LOOP;
  END LOOP;
  RETURN QUERY SELECT * FROM @extschema@.lsi_compare_left_out(contenders, NULL::text);
  PERFORM @extschema@.lsi_compare_unconfine();
END $$;
