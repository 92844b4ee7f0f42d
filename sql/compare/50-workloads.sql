-- The comparison, part 3: the queries, and the settings that send them through one index.

-- Leaves the planner one good way to read the table. scan is 'index only', 'index', 'bitmap' or
-- 'sequential'. The caller must list these settings in its SET clause, which restores them.
CREATE FUNCTION @extschema@.lsi_compare_steer(index_name regclass, scan text) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM set_config('lsi.only_index', coalesce(index_name::oid::text, ''), true),
          set_config('enable_indexonlyscan', (scan = 'index only')::text, true),
          set_config('enable_indexscan', (scan IN ('index only', 'index'))::text, true),
          set_config('enable_bitmapscan', (scan = 'bitmap')::text, true),
          set_config('enable_seqscan', (scan = 'sequential')::text, true),
          set_config('enable_sort', (scan = 'sequential')::text, true);
END $$;

-- NaN sorts above infinity, so this rejects it too.
CREATE FUNCTION @extschema@.lsi_compare_is_finite(location point) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT abs($1[0]) < 'Infinity' AND abs($1[1]) < 'Infinity'
$$;

-- The locations of seeded random rows, repeated if the table has too few; NULL if it has none.
-- Hashing the row ids leaves the session's random() alone, which setseed() would not.
CREATE FUNCTION @extschema@.lsi_compare_origins(rows_from text, location text, queries int, seed int) RETURNS point[]
LANGUAGE plpgsql AS $$
DECLARE
  sample point[];
BEGIN
  EXECUTE format('SELECT ARRAY(SELECT (%2$s)::point %1$s AND %3$s((%2$s)::point)
                               ORDER BY hashtidextended(t.ctid, $1) LIMIT $2)',
                 rows_from, location, $name$@extschema@.lsi_compare_is_finite$name$)
    INTO sample USING seed, queries;
  RETURN (SELECT array_agg(sample[i % cardinality(sample) + 1] ORDER BY i)
          FROM generate_series(0, queries - 1) i WHERE cardinality(sample) > 0);
END $$;

-- Large queries are run fewer times: a workload is complete once it has ten queries, and 200 rows
-- for each query that was asked for.
CREATE FUNCTION @extschema@.lsi_compare_is_enough(queries int, total_rows bigint, asked int) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT $1 >= $3 OR ($1 >= 10 AND $2 >= 200::bigint * $3)
$$;

-- The bounding box and circle of each origin's n nearest rows, found with the first contender that works.
-- Each takes in its origin, or an index that has lost rows would steer the windows around them.
-- Their rows are counted, because repeated points can put far more than n into a box.
CREATE FUNCTION @extschema@.lsi_compare_windows(
  rows_from text, dialect @extschema@.lsi_compare_dialect, origins point[], n int,
  contenders @extschema@.lsi_compare_contender[], OUT areas box[], OUT radii float8[])
LANGUAGE plpgsql AS $$
DECLARE
  -- The extra millimetre keeps the farthest row inside, however its distance is rounded.
  statement text := format(
    'SELECT g.area, g.radius, (SELECT count(*) %1$s AND %4$s)
     FROM (SELECT $1, box(point(least(min(p[0]), $1[0]), least(min(p[1]), $1[1])),
                          point(greatest(max(p[0]), $1[0]), greatest(max(p[1]), $1[1]))),
                  max(distance) + 0.001
           FROM (SELECT %3$s FROM (SELECT $1, NULL::box, NULL::float8) g(origin, area, radius)) q,
                LATERAL (SELECT %2$s, %5$s %1$s ORDER BY 2 LIMIT $2) nearest(p, distance)
           WHERE %6$s(p::point)) g(origin, area, radius),
          LATERAL (SELECT %3$s) q',
    rows_from, dialect.location, dialect.probe, dialect.inside, dialect.distance,
    $name$@extschema@.lsi_compare_is_finite$name$);
  guide regclass;
  origin point;
  area box;
  radius float8;
  inside bigint;
  total bigint := 0;
BEGIN
  areas := '{}';
  FOREACH guide IN ARRAY ARRAY(SELECT index_name FROM unnest(contenders) WHERE orders) || NULL::regclass LOOP
    BEGIN
      PERFORM @extschema@.lsi_compare_steer(
        guide, CASE WHEN guide IS NULL THEN 'sequential' ELSE 'index only' END);
      FOREACH origin IN ARRAY origins[cardinality(areas) + 1:] LOOP
        EXECUTE statement INTO area, radius, inside USING origin, n;
        areas := areas || area;
        radii := radii || radius;
        total := total + inside;
        EXIT WHEN @extschema@.lsi_compare_is_enough(cardinality(areas), total, cardinality(origins));
      END LOOP;
      RETURN;
    EXCEPTION WHEN OTHERS THEN
      -- An index that fails here fails in its own runs too, where it is reported.
      IF guide IS NULL THEN
        RAISE;
      END IF;
    END;
  END LOOP;
END $$;

-- All workloads for contenders that share a key and a predicate, or why there are none.
CREATE FUNCTION @extschema@.lsi_compare_workloads(
  source regclass, contenders @extschema@.lsi_compare_contender[],
  queries int, seed int, windows int[], k int[], heap_windows int[],
  OUT workloads @extschema@.lsi_compare_workload[], OUT left_out text)
LANGUAGE plpgsql AS $$
DECLARE
  rows_from text := format('FROM ONLY %s AS t WHERE (%s)', source, contenders[1].predicate);
  dialect @extschema@.lsi_compare_dialect;
  origins point[];
  shared text[] := ARRAY(
    SELECT name FROM unnest(contenders[1].included) name
    WHERE NOT EXISTS (SELECT FROM unnest(contenders) c WHERE name <> ALL (c.included)));
BEGIN
  PERFORM @extschema@.lsi_compare_steer(NULL::regclass, 'sequential');
  dialect := @extschema@.lsi_compare_dialect_of(contenders[1], rows_from);
  IF dialect IS NULL THEN
    left_out := 'it holds geometries that are no points';
    RETURN;
  END IF;
  origins := @extschema@.lsi_compare_origins(rows_from, dialect.location, queries, seed);
  IF origins IS NULL THEN
    left_out := 'it holds no finite point to query around';
    RETURN;
  END IF;
  workloads := (
    WITH wanted(place, name, n) AS (
      SELECT 1, 'window', unnest(windows) UNION SELECT 2, 'count', unnest(windows)
      UNION SELECT 3, 'knn', unnest(k) UNION SELECT 4, 'heap', unnest(heap_windows)
    ), boxes AS MATERIALIZED (
      SELECT * FROM (SELECT DISTINCT n FROM wanted WHERE name <> 'knn') sizes,
                    @extschema@.lsi_compare_windows(rows_from, dialect, origins, n, contenders)
    )
    SELECT array_agg(
      ROW(w.name, w.n, rows_from, dialect, shared, b.areas,
          origins[:coalesce(cardinality(b.areas),
                            (SELECT min(i) FROM generate_series(1, queries) i
                             WHERE @extschema@.lsi_compare_is_enough(i, i::bigint * w.n, queries)))],
          b.radii
      )::@extschema@.lsi_compare_workload ORDER BY w.place, w.n)
    FROM wanted w LEFT JOIN boxes b ON b.n = w.n AND w.name <> 'knn');
END $$;

-- The statement that runs all queries of a workload. With digests it returns a text[] that
-- identifies each answer; without, it does no more than consume the rows. counter is a learned
-- index whose K_count function is to answer, else NULL.
CREATE FUNCTION @extschema@.lsi_compare_statement(
  workload @extschema@.lsi_compare_workload, counter @extschema@.lsi_compare_contender, digests boolean)
RETURNS text
LANGUAGE plpgsql STABLE AS $$
DECLARE
  dialect @extschema@.lsi_compare_dialect := workload.dialect;
  row_hash text := CASE
    WHEN workload.name = 'heap' THEN 'hashtidextended(t.ctid, 0)'
    WHEN workload.included = '{}' THEN '0'
    ELSE format('hashtextextended(ROW(%s)::text, 0)', array_to_string(workload.included, ', '))
  END;
  query text;
BEGIN
  IF counter.index_name IS NOT NULL THEN
    query := format('SELECT %s.%I(%s::regclass, q.area)',
                    $name$@extschema@$name$, counter.kind || '_count', counter.index_name::oid);
  ELSIF workload.name = 'knn' THEN
    -- Distances only: rows that tie may come in any order, and either may be the last.
    query := format(
      'SELECT %3$s FROM (SELECT %2$s, %5$s %1$s ORDER BY 2 LIMIT %4$s) nearest(p, distance)',
      workload.rows_from, dialect.key,
      CASE WHEN digests THEN 'hash_array_extended(array_agg(distance), 0)' ELSE 'count(p)' END,
      workload.n, dialect.distance);
  ELSE
    query := format(
      'SELECT %3$s %1$s AND %2$s',
      workload.rows_from, dialect.inside,
      CASE
        WHEN workload.name = 'count' THEN 'count(*)'
        WHEN digests THEN format(
          'ROW(count(*), sum(hashfloat8extended(%1$s[0], hashfloat8extended(%1$s[1], %2$s))))',
          dialect.location, row_hash)
        ELSE format('count(%s)', dialect.key)
      END);
  END IF;
  -- The fence has each probe made once, and not again for every row that is rechecked against it.
  RETURN format(
    'SELECT %s
     FROM (SELECT %s, g.place FROM unnest($1, $2, $3) WITH ORDINALITY g(area, origin, radius, place) OFFSET 0) q,
          LATERAL (%s) r(answer)',
    CASE WHEN digests THEN 'array_agg(r.answer::text ORDER BY q.place)' ELSE 'count(r.answer)' END,
    dialect.probe, query);
END $$;
