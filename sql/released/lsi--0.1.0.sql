\echo Use "CREATE EXTENSION lsi" to load this file. \quit

CREATE FUNCTION lsi_handler(internal) RETURNS index_am_handler
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION lsi_fdw_handler() RETURNS fdw_handler
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION lsi_fdw_validator(text[], oid) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;

CREATE FOREIGN DATA WRAPPER lsi HANDLER lsi_fdw_handler VALIDATOR lsi_fdw_validator;
CREATE SERVER lsi FOREIGN DATA WRAPPER lsi;

-- This gives nothing away: every scan checks the reader's rights on the table under the index.
GRANT USAGE ON FOREIGN SERVER lsi TO PUBLIC;

-- The planner derives this from a bound on <->, to have a condition that an index can use.
CREATE FUNCTION lsi_within_reach(point, circle) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT IMMUTABLE PARALLEL SAFE;
CREATE OPERATOR <=@ (LEFTARG = point, RIGHTARG = circle, FUNCTION = lsi_within_reach,
                     RESTRICT = contsel, JOIN = contjoinsel);

CREATE FUNCTION lsi_pages_read() RETURNS bigint
    AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL RESTRICTED;
COMMENT ON FUNCTION lsi_pages_read() IS 'index pages that the sidecar has read for this session';

-- Each kind is an access method with the same operator classes and functions. The C code takes the
-- kind from the name of the access method or function.
DO $kinds$
DECLARE
    kind text;
    exact text;
    signature text;
    result text;
    symbol text;
    traits text;
BEGIN
    FOREACH kind IN ARRAY ARRAY['lisa', 'rsmi', 'sprig', 'ifx', 'fhsie'] LOOP
        EXECUTE format('CREATE ACCESS METHOD %I TYPE INDEX HANDLER @extschema@.lsi_handler', kind);

        EXECUTE format($$
            CREATE OPERATOR CLASS point_ops DEFAULT FOR TYPE point USING %I AS
                OPERATOR 8 <@ (point, box),
                OPERATOR 8 <@ (point, circle),
                OPERATOR 8 <@ (point, polygon),
                OPERATOR 3 @extschema@.<=@ (point, circle),
                OPERATOR 6 ~=, OPERATOR 1 <<, OPERATOR 5 >>,
                OPERATOR 10 <<|, OPERATOR 11 |>>, OPERATOR 29 <^, OPERATOR 30 >^,
                OPERATOR 15 <-> (point, point) FOR ORDER BY pg_catalog.float_ops$$, kind);

        EXECUTE format($$
            CREATE OPERATOR CLASS float8_ops DEFAULT FOR TYPE float8 USING %I AS
                OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
                OPERATOR 1 < (float8, float4), OPERATOR 2 <= (float8, float4),
                OPERATOR 3 = (float8, float4), OPERATOR 4 >= (float8, float4),
                OPERATOR 5 > (float8, float4)$$, kind);

        -- Catches every other type, so that the build can say which types to use.
        EXECUTE format($$
            CREATE OPERATOR CLASS unsupported_ops DEFAULT FOR TYPE anyelement USING %I AS
                STORAGE anyelement$$, kind);

        exact := CASE kind WHEN 'rsmi' THEN ', exact boolean DEFAULT true' ELSE '' END;
        FOR signature, result, symbol, traits IN VALUES
            ('range(source regclass, area box' || exact || ')',
             'TABLE (id bigint, x float8, y float8)', 'lsi_range', 'STRICT'),
            ('range(source regclass, min_x float8, min_y float8, max_x float8, max_y float8'
                 || exact || ')',
             'TABLE (id bigint, x float8, y float8)', 'lsi_range_bounds', 'STRICT'),
            ('point(source regclass, location point)',
             'TABLE (id bigint, x float8, y float8)', 'lsi_point', 'STRICT ROWS 1'),
            ('knn(source regclass, origin point, k int' || exact || ')',
             'TABLE (id bigint, x float8, y float8, distance float8)', 'lsi_knn', 'STRICT ROWS 10'),
            ('range_nd(source regclass, low float8[], high float8[])',
             'TABLE (id bigint, coords float8[])', 'lsi_range_nd', 'STRICT'),
            ('knn_nd(source regclass, origin float8[], k int)',
             'TABLE (id bigint, coords float8[], distance float8)', 'lsi_knn_nd', 'STRICT ROWS 10'),
            ('within(source regclass, wkt text)',
             'TABLE (id bigint, x float8, y float8)', 'lsi_within', 'STRICT'),
            ('count(source regclass, area box)', 'bigint', 'lsi_count', 'STRICT'),
            ('range_rows(source anyelement, area box)', 'SETOF anyelement', 'lsi_range_rows', ''),
            ('knn_rows(source anyelement, origin point, k int)',
             'SETOF anyelement', 'lsi_knn_rows', 'ROWS 10')
        LOOP
            -- Restricted, because the source may be a temporary table.
            EXECUTE format(
                'CREATE FUNCTION %s_%s RETURNS %s AS %L, %L LANGUAGE c STABLE PARALLEL RESTRICTED %s',
                kind, signature, result, 'MODULE_PATHNAME', symbol, traits);
        END LOOP;
    END LOOP;
END
$kinds$;

CREATE FUNCTION lsi_index_status(
    index regclass, wait boolean DEFAULT true,
    OUT state text, OUT entries bigint, OUT size_bytes bigint, OUT model_bytes bigint,
    OUT journal_entries bigint, OUT reason text, OUT build uuid, OUT pending bigint)
    RETURNS SETOF record
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE PARALLEL RESTRICTED ROWS 1;

-- The fence keeps lsi_index_status, which locks, away from other relations.
CREATE VIEW lsi_catalog AS
SELECT c.oid::regclass AS index_oid, i.indrelid::regclass AS table_oid, a.amname::text AS kind,
       c.relfilenode, i.indisvalid AS valid
FROM pg_class c
JOIN pg_am a ON a.oid = c.relam
JOIN pg_index i ON i.indexrelid = c.oid
WHERE c.relkind = 'i' AND a.amhandler = '@extschema@.lsi_handler'::regproc
OFFSET 0;

CREATE VIEW lsi_indexes AS
SELECT c.index_oid::text AS index_name, c.table_oid::text AS table_name, c.kind,
       replace(s.state, 'unfinished', 'needs_rebuild') AS state,
       s.entries, s.size_bytes, s.model_bytes, s.journal_entries, s.reason, c.index_oid
FROM @extschema@.lsi_catalog c, @extschema@.lsi_index_status(c.index_oid, true) s
WHERE s.state NOT IN ('busy', 'temporary');

GRANT SELECT ON lsi_indexes TO PUBLIC;

CREATE FUNCTION lsi_verify(index regclass) RETURNS bigint
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE;
COMMENT ON FUNCTION lsi_verify(regclass) IS
    'checks an index''s files and compares it with its table; returns the rows compared';

-- For the sidecar's upkeep. Each refuses all but superusers and the role lsi_sidecar.

CREATE FUNCTION lsi_check_upkeep_role() RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE;

CREATE FUNCTION lsi_survey()
    RETURNS TABLE (index_oid regclass, relfilenode oid, build uuid, state text, valid boolean,
                   pending bigint, journal_entries bigint, reason text)
    LANGUAGE sql VOLATILE
BEGIN ATOMIC
    SELECT @extschema@.lsi_check_upkeep_role();
    SELECT c.index_oid, c.relfilenode, s.build, s.state, c.valid, s.pending, s.journal_entries, s.reason
    FROM @extschema@.lsi_catalog c, @extschema@.lsi_index_status(c.index_oid, false) s;
END;

CREATE FUNCTION lsi_catch_up(index regclass, checkpoint boolean DEFAULT false) RETURNS bigint
    AS 'MODULE_PATHNAME', 'lsi_catch_up_index' LANGUAGE c STRICT VOLATILE;

CREATE FUNCTION lsi_sidecar_id() RETURNS uuid
    AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE;

CREATE FUNCTION lsi_sidecar_holds(build uuid) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE;

CREATE PROCEDURE lsi_rebuild(index regclass)
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE PROCEDURE lsi_drop_leftover(index regclass)
    AS 'MODULE_PATHNAME' LANGUAGE c;

-- In so many words, since a database's default privileges may withhold it.
GRANT EXECUTE ON ROUTINE lsi_index_status, lsi_check_upkeep_role, lsi_survey, lsi_catch_up,
    lsi_sidecar_id, lsi_sidecar_holds, lsi_rebuild, lsi_drop_leftover TO PUBLIC;
GRANT SELECT ON lsi_catalog TO PUBLIC;

CREATE FUNCTION lsi_sketch(index regclass)
    RETURNS TABLE (part text, level int, group_number int, pieces int, area box, disc circle)
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE;
COMMENT ON FUNCTION lsi_sketch(regclass) IS 'what an index learned, as at most 3000 boxes and circles';


CREATE FUNCTION lsi_sidecar(OUT version text, OUT reason text)
    AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE;
COMMENT ON FUNCTION lsi_sidecar() IS 'the sidecar''s version, or the reason why it does not answer';
GRANT EXECUTE ON FUNCTION lsi_sidecar TO PUBLIC;
-- The comparison, part 1: which indexes of a table take part. docs/compare.md gives the method.
-- Only lsi_compare is for users; the objects named lsi_compare_* are its parts.

CREATE TYPE lsi_compare_contender AS (
  index_name regclass,
  kind text,
  learned boolean,
  key text,        -- the indexed column or expression, as SQL
  key_type text,   -- point, geometry or geography
  orders boolean,  -- whether its operator class has a distance to order by
  predicate text,  -- a partial index's condition as SQL, else 'true'
  included text[], -- the INCLUDE columns, quoted and sorted
  size_bytes bigint,
  left_out text    -- why the index cannot take part, else NULL
);

-- Every spatial index of a table: GiST first, then the other peers, then the learned ones.
CREATE FUNCTION lsi_compare_contenders(source regclass) RETURNS @extschema@.lsi_compare_contender[]
LANGUAGE sql AS $$
  SELECT array_agg(
    ROW(
      i.indexrelid,
      am.amname,
      own.state IS NOT NULL,
      pg_get_indexdef(i.indexrelid, 1, false),
      keys.types[1],
      keys.orders,
      coalesce(pg_get_expr(i.indpred, i.indrelid), 'true'),
      ARRAY(SELECT pg_get_indexdef(i.indexrelid, place, false)
            FROM generate_series(i.indnkeyatts + 1, i.indnatts) place ORDER BY 1),
      coalesce(own.size_bytes, pg_relation_size(i.indexrelid)),
      CASE
        WHEN keys.types NOT IN ('{point}', '{geometry}', '{geography}') THEN
          format('its key is (%s), not one point', array_to_string(keys.types, ', '))
        WHEN keys.types <> '{point}' AND NOT keys.overlaps THEN 'its operator class lacks PostGIS''s &&'
        WHEN NOT i.indisvalid THEN 'it is invalid; REINDEX it'
        WHEN own.state = 'unreachable' THEN 'the sidecar is unreachable; start it with "lsi serve"'
        WHEN own.state <> 'ready' THEN format('its state is %s; REINDEX it', own.state)
      END
    )::@extschema@.lsi_compare_contender
    ORDER BY am.amname <> 'gist', own.state IS NOT NULL, am.amname, c.relname)
  FROM pg_index i
  JOIN pg_class c ON c.oid = i.indexrelid
  JOIN pg_am am ON am.oid = c.relam
  -- The fence keeps the function away from other kinds of index, and from other tables.
  LEFT JOIN LATERAL (
    SELECT * FROM @extschema@.lsi_index_status(i.indexrelid)
    WHERE i.indrelid = $1 AND am.amhandler = $name$@extschema@.lsi_handler$name$::regproc
    OFFSET 0) own ON true
  CROSS JOIN LATERAL (
    SELECT array_agg(t.typname::text ORDER BY k.place) AS types,
           bool_and(EXISTS (SELECT FROM pg_amop WHERE amopfamily = o.opcfamily AND amoppurpose = 'o')) AS orders,
           bool_and(EXISTS (SELECT FROM pg_amop a
                            JOIN pg_operator op ON op.oid = a.amopopr
                            JOIN pg_extension e ON e.extnamespace = op.oprnamespace
                            WHERE a.amopfamily = o.opcfamily AND op.oprname = '&&' AND e.extname = 'postgis')
                   ) AS overlaps
    FROM unnest(i.indclass::oid[]) WITH ORDINALITY k(class, place)
    JOIN pg_opclass o ON o.oid = k.class
    JOIN pg_type t ON t.oid = o.opcintype) keys
  WHERE i.indrelid = $1
    AND (own.state IS NOT NULL
         OR keys.types && '{point,box,polygon,circle,cube,geometry,geography}')
$$;

-- Raises an error for a relation that cannot be compared, and warns of one that would mislead.
CREATE FUNCTION lsi_compare_check_table(source regclass) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  relation pg_class;
  pages bigint := pg_relation_size(source) / current_setting('block_size')::int;
BEGIN
  SELECT * INTO relation FROM pg_class WHERE oid = source;
  IF relation.relkind = 'p' THEN
    RAISE wrong_object_type USING
      MESSAGE = format('%s is a partitioned table', source),
      HINT = 'Compare one of its partitions.';
  ELSIF NOT FOUND OR relation.relkind NOT IN ('r', 'm') THEN
    RAISE wrong_object_type USING
      MESSAGE = format('%s is not a table or materialized view', source),
      HINT = 'Name the table that holds the points.';
  ELSIF NOT has_table_privilege(source, 'SELECT') THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('permission denied for table %s', source),
      HINT = 'The comparison needs SELECT on the whole table.';
  ELSIF row_security_active(source) THEN
    RAISE feature_not_supported USING
      MESSAGE = format('row-level security is active on table %s', source),
      DETAIL = 'Under a policy PostgreSQL does not answer window queries from an index.',
      HINT = 'Compare as a role that is exempt from the policies.';
  ELSIF relation.relallvisible < 0.9 * pages THEN
    RAISE WARNING USING
      MESSAGE = format('table %s needs a vacuum: %s of its %s pages are known to be all-visible',
                       source, relation.relallvisible, pages),
      DETAIL = 'Every index has to visit the heap for the other pages, which hides the differences.',
      HINT = format('Run VACUUM ANALYZE %s and compare again.', source);
  END IF;
END $$;

-- Checks the table, and returns its spatial indexes, of which it must have one.
CREATE FUNCTION lsi_compare_begin(source regclass) RETURNS @extschema@.lsi_compare_contender[]
LANGUAGE plpgsql AS $$
DECLARE
  contenders @extschema@.lsi_compare_contender[];
BEGIN
  PERFORM @extschema@.lsi_compare_check_table(source);
  -- Loads the library, whose planner hook obeys lsi.only_index.
  PERFORM @extschema@.lsi_pages_read();
  contenders := @extschema@.lsi_compare_contenders(source);
  IF contenders IS NULL THEN
    RAISE undefined_object USING
      MESSAGE = format('table %s has no spatial index', source),
      HINT = format('Create some to compare, such as CREATE INDEX ON %1$s USING lisa (%2$I) '
                    'and CREATE INDEX ON %1$s USING gist (%2$I), or run lsi compare with --build.', source,
                    coalesce((SELECT min(attname::text) FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
                              WHERE attrelid = source AND typname IN ('point', 'geometry', 'geography')),
                             'point_column'));
  END IF;
  RETURN contenders;
END $$;

-- Indexes are compared with those of the same subject.
CREATE FUNCTION lsi_compare_subject(key text, predicate text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT $1 || coalesce(' WHERE ' || nullif($2, 'true'), '')
$$;
-- The comparison, part 2: how its queries are written for each type of key. PostGIS is named only
-- in strings, and by its schema, so it may be absent or off the search path.

-- All but key_type are SQL.
CREATE TYPE lsi_compare_dialect AS (
  key_type text, -- point, geometry or geography
  key text,
  location text, -- the key as a point
  probe text,    -- a select list that makes q from g(origin point, area box, radius float8)
  inside text,   -- whether the key lies in q's window
  distance text  -- from the key to q.origin
);

-- The dialect of a contender's key; NULL if rows_from holds a geometry that is no point.
CREATE FUNCTION lsi_compare_dialect_of(contender @extschema@.lsi_compare_contender, rows_from text)
RETURNS @extschema@.lsi_compare_dialect
LANGUAGE plpgsql AS $$
DECLARE
  key text := format('(%s)', contender.key);
  postgis regnamespace := (SELECT extnamespace FROM pg_extension WHERE extname = 'postgis');
  shape text;
  only_points boolean;
  srid int;
  dialect @extschema@.lsi_compare_dialect;
BEGIN
  dialect.key_type := contender.key_type;
  dialect.key := key;
  IF contender.key_type = 'point' THEN
    dialect.location := key;
    dialect.probe := 'g.origin, g.area';
    dialect.inside := key || ' <@ q.area';
    dialect.distance := key || ' <-> q.origin';
    RETURN dialect;
  END IF;

  shape := format('%s::%s.geometry', key, postgis);
  EXECUTE format($sql$SELECT bool_and(%1$s.ST_GeometryType(%2$s) = 'ST_Point'), max(%1$s.ST_SRID(%2$s)) %3$s$sql$,
                 postgis, shape, rows_from)
    INTO only_points, srid;
  IF NOT only_points THEN
    RETURN NULL;
  END IF;
  -- The CASE protects ST_X from the rows that a partial index's condition has yet to reject.
  dialect.location := format(
    $sql$(CASE %1$s.ST_GeometryType(%2$s) WHEN 'ST_Point' THEN point(%1$s.ST_X(%2$s), %1$s.ST_Y(%2$s)) END)$sql$,
    postgis, shape);
  dialect.probe := format(
    '%1$s.ST_SetSRID(%1$s.ST_MakePoint(g.origin[0], g.origin[1]), %2$s)::%1$s.%3$I AS origin, g.radius,
     %1$s.ST_MakeEnvelope((g.area[1])[0], (g.area[1])[1], (g.area[0])[0], (g.area[0])[1], %2$s) AS area',
    postgis, coalesce(srid, 0), contender.key_type);
  dialect.inside := format(
    CASE contender.key_type
      WHEN 'geometry' THEN '%2$s OPERATOR(%1$s.&&) q.area'
      -- On the sphere, as <-> is, which measured the radius.
      ELSE '%1$s.ST_DWithin(%2$s, q.origin, q.radius, false)'
    END, postgis, key);
  dialect.distance := format('%s OPERATOR(%s.<->) q.origin', key, postgis);
  RETURN dialect;
END $$;
-- The comparison, part 3: the queries, and the settings that send them through one index.

CREATE TYPE lsi_compare_workload AS (
  name text,       -- window, count, knn or heap
  n int,           -- the neighbours that span each window, or k
  rows_from text,  -- "FROM table WHERE predicate", as SQL
  dialect @extschema@.lsi_compare_dialect,
  included text[], -- the INCLUDE columns that all contenders have
  areas box[],     -- the windows, $1 in every statement; NULL for knn
  origins point[], -- a row's location for each query, $2 in every statement
  radii float8[]   -- the windows of geography, in metres around the origins; $3
);

-- Leaves the planner one good way to read the table. scan is 'index only', 'index', 'bitmap' or
-- 'sequential'. The caller must list these settings in its SET clause, which restores them.
CREATE FUNCTION lsi_compare_steer(index_name regclass, scan text) RETURNS void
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
CREATE FUNCTION lsi_compare_is_finite(location point) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT abs($1[0]) < 'Infinity' AND abs($1[1]) < 'Infinity'
$$;

-- The locations of seeded random rows, repeated if the table has too few; NULL if it has none.
-- Hashing the row ids leaves the session's random() alone, which setseed() would not.
CREATE FUNCTION lsi_compare_origins(rows_from text, location text, queries int, seed int) RETURNS point[]
LANGUAGE plpgsql AS $$
DECLARE
  sample point[];
BEGIN
  EXECUTE format('SELECT ARRAY(SELECT (%2$s)::point %1$s AND %3$s(%2$s)
                               ORDER BY hashtidextended(t.ctid, $1) LIMIT $2)',
                 rows_from, location, $name$@extschema@.lsi_compare_is_finite$name$)
    INTO sample USING seed, queries;
  RETURN (SELECT array_agg(sample[i % cardinality(sample) + 1] ORDER BY i)
          FROM generate_series(0, queries - 1) i WHERE cardinality(sample) > 0);
END $$;

-- Large queries are run fewer times: a workload is complete once it has ten queries, and 200 rows
-- for each query that was asked for.
CREATE FUNCTION lsi_compare_is_enough(queries int, total_rows bigint, asked int) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT $1 >= $3 OR ($1 >= 10 AND $2 >= 200::bigint * $3)
$$;

-- The bounding box and circle of each origin's n nearest rows, found with the first contender that works.
-- Each takes in its origin, or an index that has lost rows would steer the windows around them.
-- Their rows are counted, because repeated points can put far more than n into a box.
CREATE FUNCTION lsi_compare_windows(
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
           WHERE %6$s(p)) g(origin, area, radius),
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
CREATE FUNCTION lsi_compare_workloads(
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
  PERFORM @extschema@.lsi_compare_steer(NULL, 'sequential');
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
CREATE FUNCTION lsi_compare_statement(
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
-- The comparison, part 4: one workload through one index. Its plan, its answers and its time.
-- An index that raises an error is reported in its own row, and the others go on.

CREATE TYPE lsi_compare_run AS (
  contender @extschema@.lsi_compare_contender,
  scan text,             -- as for lsi_compare_steer
  timed_statement text,
  answer_statement text,
  plan text,
  micros float8[],       -- per query, in each round so far
  pages float8,          -- per query, in the latest round
  agrees boolean,
  failed boolean,        -- it cannot be measured
  note text
);

CREATE FUNCTION lsi_compare_fail(run @extschema@.lsi_compare_run, reason text)
RETURNS @extschema@.lsi_compare_run
LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  run.failed := true;
  run.note := concat_ws('; ', run.note, 'not measured: ' || reason);
  RETURN run;
END $$;

-- How a statement reads the table under the present settings, and whether it searches the index.
-- To read the whole index and then filter or sort is no search.
CREATE FUNCTION lsi_compare_explain(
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

CREATE FUNCTION lsi_compare_pages_read(contender @extschema@.lsi_compare_contender) RETURNS bigint
LANGUAGE sql AS $$
  SELECT CASE
    WHEN $1.learned THEN @extschema@.lsi_pages_read()
    WHEN current_setting('track_counts')::boolean THEN pg_stat_get_xact_blocks_fetched($1.index_name)
  END
$$;

-- Runs the workload once, and adds its time to the run.
CREATE FUNCTION lsi_compare_time(run @extschema@.lsi_compare_run, workload @extschema@.lsi_compare_workload)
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
CREATE FUNCTION lsi_compare_plan(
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
-- of three short trials.
CREATE FUNCTION lsi_compare_best_plan(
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
  IF (SELECT min(m) FROM unnest(bitmap.micros) m) < (SELECT min(m) FROM unnest(direct.micros) m) THEN
    direct := bitmap;
  END IF;
  direct.micros := NULL;
  RETURN direct;
END $$;

-- Sets "agrees" in each run. A sequential scan is too slow to answer every query, so it answers the
-- first, and the first on which any two indexes differ. The indexes that pass therefore agree with
-- each other on all queries. STABLE gives all of them one snapshot, whatever others write meanwhile.
CREATE FUNCTION lsi_compare_judge(runs @extschema@.lsi_compare_run[], workload @extschema@.lsi_compare_workload)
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

  PERFORM @extschema@.lsi_compare_steer(NULL, 'sequential');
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
    EXECUTE @extschema@.lsi_compare_statement(workload, NULL, true)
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

-- The rows for one workload's runs.
CREATE FUNCTION lsi_compare_results(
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
CREATE FUNCTION lsi_compare_left_out(contenders @extschema@.lsi_compare_contender[], reason text)
RETURNS SETOF @extschema@.lsi_comparison
LANGUAGE sql AS $$
  SELECT NULL::text, NULL::int, c.index_name, c.kind, NULL::numeric, NULL::numeric, NULL::numeric, c.size_bytes,
         NULL::text, NULL::boolean, NULL::int, NULL::text, 'left out: ' || coalesce(c.left_out, reason)
  FROM unnest(contenders) c WHERE coalesce(c.left_out, reason) IS NOT NULL
$$;

CREATE FUNCTION lsi_compare_check_counts(queries int, rounds int, warmups int) RETURNS void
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
CREATE FUNCTION lsi_compare_settle(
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
CREATE FUNCTION lsi_compare_measure(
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
      runs[(w - 1) * width + 1:w * width], workloads[w], w, rounds, warmups, compared_on);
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
BEGIN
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
END $$;

COMMENT ON FUNCTION lsi_compare IS
  'Runs the same windows, counts and nearest-neighbour queries through every spatial index of a table';
-- The comparison, part 6: the user's own queries, each through every index in turn.

-- The query's run through one index. Unlike a workload, it may join and sort, so the planner keeps
-- every choice but a sequential scan and the table's other indexes.
CREATE FUNCTION lsi_compare_own_plan(contender @extschema@.lsi_compare_contender, query text)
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
  run.timed_statement := format(E'SELECT count(q.*) FROM (\n%s\n) q', query);
  run.answer_statement := format(
    E'SELECT ROW(count(*), sum(hashtextextended(ROW(q.*)::text, 0)))::text FROM (\n%s\n) q', query);
  PERFORM set_config('lsi.only_index', contender.index_name::oid::text, true);
  FOREACH statement IN ARRAY ARRAY[run.answer_statement, run.timed_statement] LOOP
    EXECUTE 'EXPLAIN (FORMAT JSON, COSTS OFF) ' || statement INTO tree;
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
CREATE FUNCTION lsi_compare_own_time(run @extschema@.lsi_compare_run, repeats int)
RETURNS @extschema@.lsi_compare_run
LANGUAGE plpgsql AS $$
DECLARE
  pages_before bigint;
  started timestamptz;
BEGIN
  IF run.failed THEN
    RETURN run;
  END IF;
  PERFORM set_config('lsi.only_index', (run.contender).index_name::oid::text, true);
  pages_before := @extschema@.lsi_compare_pages_read(run.contender);
  started := clock_timestamp();
  FOR pass IN 1..repeats LOOP
    EXECUTE run.timed_statement;
  END LOOP;
  run.micros := run.micros || extract(epoch FROM clock_timestamp() - started)::float8 * 1e6 / repeats;
  run.pages := (@extschema@.lsi_compare_pages_read(run.contender) - pages_before) / repeats::float8;
  RETURN run;
EXCEPTION WHEN OTHERS THEN
  RETURN @extschema@.lsi_compare_fail(run, SQLERRM);
END $$;

-- Sets "agrees" in each run, in one snapshot. A sequential scan may take hours over a join, so it
-- answers only if the indexes differ, or if there is but one.
CREATE FUNCTION lsi_compare_own_judge(runs @extschema@.lsi_compare_run[])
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
      EXECUTE runs[r].answer_statement INTO answer;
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

CREATE FUNCTION lsi_compare_own_oracle(statement text, OUT answer text)
LANGUAGE plpgsql STABLE
SET enable_seqscan = on
SET enable_indexscan = off
SET enable_indexonlyscan = off
SET enable_bitmapscan = off
AS $$
BEGIN
  EXECUTE statement INTO answer;
END $$;

-- Measures one query, with one run for each contender of a subject.
CREATE FUNCTION lsi_compare_own_measure(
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

-- Makes the rest of the transaction read-only, and raises an error for a query that cannot start.
CREATE FUNCTION lsi_compare_own_check(statements text[]) RETURNS void
LANGUAGE plpgsql STRICT AS $$
BEGIN
  PERFORM set_config('transaction_read_only', 'on', true);
  FOR number IN 1..cardinality(statements) LOOP
    BEGIN
      EXECUTE format(E'SELECT FROM (\n%s\n) q LIMIT 0', statements[number]);
    EXCEPTION WHEN OTHERS THEN
      RAISE USING ERRCODE = SQLSTATE,
        MESSAGE = format('cannot run query %s: %s', number, SQLERRM),
        DETAIL = statements[number],
        HINT = 'Give SELECT statements that write nothing and have no parameters.';
    END;
  END LOOP;
END $$;

-- As lsi_compare, for the given SELECT statements. The transaction is read-only from here on.
CREATE FUNCTION lsi_compare_own(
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
  alike record;
BEGIN
  PERFORM @extschema@.lsi_compare_check_counts(queries, rounds, warmups);
  contenders := @extschema@.lsi_compare_begin(source);
  PERFORM @extschema@.lsi_compare_own_check(statements);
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
  RETURN QUERY SELECT * FROM @extschema@.lsi_compare_left_out(contenders, NULL);
END $$;
-- The comparison, part 7: what the lsi command asks for, to build indexes and to draw them.

-- The key to build on, as SQL: the named column, else the key of the table's spatial indexes, else
-- its column of points.
CREATE FUNCTION lsi_compare_key(source regclass, column_name text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
  columns text[] := ARRAY(
    SELECT quote_ident(attname) FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
    WHERE attrelid = source AND typname IN ('point', 'geometry', 'geography') ORDER BY attnum);
  keys text[] := ARRAY(
    SELECT DISTINCT c.key FROM unnest(@extschema@.lsi_compare_contenders(source)) c WHERE c.left_out IS NULL);
BEGIN
  IF column_name IS NOT NULL THEN
    keys := ARRAY(
      SELECT spelling
      FROM unnest(ARRAY[quote_ident(column_name), column_name, quote_ident(lower(column_name))])
           WITH ORDINALITY s(spelling, place)
      WHERE spelling = ANY (columns) ORDER BY place LIMIT 1);
  ELSIF keys = '{}' THEN
    keys := columns;
  END IF;
  IF keys = '{}' THEN
    RAISE undefined_column USING
      MESSAGE = format('table %s has no point, geometry or geography column%s', source,
                       ' named ' || quote_ident(column_name)),
      HINT = coalesce('Give --column one of: ' || nullif(array_to_string(columns, ', '), '') || '.',
                      format('Create one index on an expression, such as CREATE INDEX ON %s USING gist '
                             '(point(x, y)), and the others are built like it.', source));
  ELSIF cardinality(keys) > 1 THEN
    RAISE ambiguous_column USING
      MESSAGE = format('table %s has several keys to build on: %s', source, array_to_string(keys, ', ')),
      HINT = 'Choose a column with --column.';
  END IF;
  RETURN keys[1];
END $$;

-- The statements that give a key a GiST index and one of each learned kind. They include what its
-- first index includes, or else the integer primary key, so that like is compared with like.
CREATE FUNCTION lsi_compare_missing(source regclass, column_name text)
RETURNS TABLE (kind text, index_name text, statement text)
LANGUAGE plpgsql AS $$
DECLARE
  relation pg_class;
  chosen text;
  present @extschema@.lsi_compare_contender[];
  included text;
  stem text;
  name text;
BEGIN
  SELECT * INTO relation FROM pg_class WHERE oid = source;
  IF relation.relkind NOT IN ('r', 'm') THEN
    PERFORM @extschema@.lsi_compare_check_table(source);
  END IF;
  chosen := @extschema@.lsi_compare_key(source, column_name);
  present := ARRAY(SELECT c FROM unnest(@extschema@.lsi_compare_contenders(source)) c
                   WHERE c.key = chosen AND c.predicate = 'true' AND c.left_out IS NULL);
  SELECT string_agg(quote_ident(a.attname), ', ' ORDER BY a.attnum) INTO included
  FROM pg_attribute a
  WHERE a.attrelid = source AND a.attlen > 0 AND CASE
    WHEN cardinality(present) > 0 THEN quote_ident(a.attname) = ANY (present[1].included)
    ELSE a.atttypid = ANY ('{int2,int4,int8}'::regtype[]) AND EXISTS (
      SELECT FROM pg_constraint WHERE conrelid = source AND contype = 'p' AND conkey = ARRAY[a.attnum])
  END;
  stem := relation.relname;
  WHILE octet_length(stem) > 50 LOOP
    stem := left(stem, -1);
  END LOOP;
  FOR kind IN
    SELECT amname FROM pg_am
    WHERE (amname = 'gist' OR amhandler = $name$@extschema@.lsi_handler$name$::regproc)
      AND amname NOT IN (SELECT c.kind FROM unnest(present) c)
    ORDER BY oid
  LOOP
    IF NOT pg_has_role(relation.relowner, 'USAGE') THEN
      RAISE insufficient_privilege USING
        MESSAGE = format('only the owner of table %s may build indexes on it', source),
        HINT = format('Connect as %s, or compare without --build.', relation.relowner::regrole);
    END IF;
    name := stem || '_' || kind;
    FOR attempt IN 2..9999 LOOP
      index_name := format('%s.%I', relation.relnamespace::regnamespace, name);
      EXIT WHEN to_regclass(index_name) IS NULL;
      name := format('%s_%s_%s', stem, kind, attempt);
    END LOOP;
    statement := format('CREATE INDEX %I ON %s USING %I ((%s))%s',
                        name, source, kind, chosen, ' INCLUDE (' || included || ')');
    RETURN NEXT;
  END LOOP;
END $$;

-- The locations of up to n of the rows that an index holds.
CREATE FUNCTION lsi_compare_sample(index_name regclass, n int) RETURNS TABLE (x float8, y float8)
LANGUAGE sql AS $$
  SELECT DISTINCT p[0], p[1]
  FROM pg_index i,
       unnest(@extschema@.lsi_compare_contenders(i.indrelid)) c,
       format('FROM ONLY %s AS t WHERE (%s)', i.indrelid::regclass, c.predicate) rows_from,
       unnest(CASE WHEN c.index_name = $1 THEN @extschema@.lsi_compare_origins(
         rows_from, (@extschema@.lsi_compare_dialect_of(c, rows_from)).location, $2, 1) END) p
  WHERE i.indexrelid = $1
$$;
