-- The database of scripts/test-upgrade, as the released version makes it: a table for each kind.
CREATE EXTENSION lsi_postgis CASCADE;

CREATE VIEW kinds AS SELECT amname AS kind FROM pg_am WHERE amhandler = 'lsi_handler'::regproc;

CREATE SEQUENCE ids;
CREATE FUNCTION new_rows(n int) RETURNS TABLE (id bigint, p point, geom geometry, geog geography)
LANGUAGE sql AS $$
  SELECT nextval('ids'), point(x, y), ST_MakePoint(x, y), ST_MakePoint(x, y)::geography
  FROM (SELECT 80 * random() ^ 2 AS x, 80 * random() AS y FROM generate_series(1, n)) place
$$;

SELECT format('CREATE TABLE %1$s AS SELECT * FROM new_rows(20000)', kind),
       format('ALTER TABLE %1$s ADD PRIMARY KEY (id)', kind),
       format('CREATE INDEX %1$s_p ON %1$s USING %1$s (p) INCLUDE (id)', kind),
       format('CREATE INDEX %1$s_geom ON %1$s USING %1$s (geom)', kind),
       format('CREATE INDEX %1$s_geog ON %1$s USING %1$s (geog)', kind),
       format($$CREATE FOREIGN TABLE %1$s_foreign (id bigint, p point) SERVER lsi OPTIONS (index_name '%1$s_p')$$, kind)
FROM kinds \gexec

CREATE VIEW builds AS
SELECT index_oid::text AS index, relfilenode, build, state FROM lsi_catalog, lsi_index_status(index_oid);
CREATE TABLE first_builds AS TABLE builds;

CREATE PROCEDURE write() LANGUAGE plpgsql AS $$
DECLARE
  kind name;
BEGIN
  FOR kind IN TABLE kinds LOOP
    EXECUTE format('DELETE FROM %s WHERE random() < 0.005', kind);
    EXECUTE format('INSERT INTO %s SELECT * FROM new_rows(100)', kind);
  END LOOP;
END $$;

-- A query's rows in one text, with only the given way to read a table.
CREATE FUNCTION answer(query text, indexed boolean, OUT rows text) LANGUAGE plpgsql
SET enable_seqscan = on SET enable_indexscan = on SET enable_indexonlyscan = on
SET enable_bitmapscan = off SET jit = off AS $$
BEGIN
  PERFORM set_config('enable_seqscan', (NOT indexed)::text, true),
          set_config('enable_indexscan', indexed::text, true),
          set_config('enable_indexonlyscan', indexed::text, true);
  EXECUTE format('SELECT string_agg(q::text, '' '' ORDER BY q) FROM (%s) q', query) INTO rows;
END $$;

-- Raises an error unless each route gives a sequential scan's rows, from the indexes as first built.
CREATE PROCEDURE check_all() LANGUAGE plpgsql AS $$
DECLARE
  question record;
  pages bigint;
  changed text;
BEGIN
  FOR question IN
    SELECT format(query, kind) AS query, format(coalesce(oracle, query), kind) AS oracle
    FROM kinds, (VALUES
      ($q$SELECT id FROM %s WHERE p <@ box '(5,5),(30,30)'$q$, NULL),
      ($q$SELECT id FROM %s ORDER BY p <-> point(9, 9) LIMIT 50$q$, NULL),
      ($q$SELECT id FROM %s WHERE geom && ST_MakeEnvelope(5, 5, 30, 30)$q$, NULL),
      ($q$SELECT id FROM %s ORDER BY geom <-> ST_MakePoint(9, 9) LIMIT 50$q$, NULL),
      ($q$SELECT id FROM %s WHERE ST_DWithin(geog, 'POINT(9 9)', 300000)$q$, NULL),
      ($q$SELECT id FROM %s_foreign WHERE p <@ box '(5,5),(30,30)'$q$,
       $q$SELECT id FROM %s WHERE p <@ box '(5,5),(30,30)'$q$),
      ($q$SELECT id FROM %1$s_range('%1$s_p', box '(0,0),(80,80)')$q$, $q$SELECT id FROM %s$q$),
      ($q$SELECT id FROM %1$s_knn('%1$s_p', point(9, 9), 50)$q$,
       $q$SELECT id FROM %s ORDER BY p <-> point(9, 9) LIMIT 50$q$),
      ($q$SELECT %1$s_count('%1$s_p', box '(5,5),(30,30)')$q$,
       $q$SELECT count(*) FROM %s WHERE p <@ box '(5,5),(30,30)'$q$)) questions(query, oracle)
  LOOP
    pages := lsi_pages_read();
    ASSERT answer(question.query, true) = answer(question.oracle, false), 'wrong answer to ' || question.query;
    ASSERT lsi_pages_read() > pages, 'no index answered ' || question.query;
  END LOOP;
  PERFORM lsi_verify(index_oid) FROM lsi_catalog;

  changed := (SELECT string_agg(b::text, ', ') FROM (TABLE builds EXCEPT TABLE first_builds) b);
  ASSERT changed IS NULL, 'rebuilt, or not ready: ' || changed;
  ASSERT (SELECT count(*) FROM builds WHERE state = 'ready') = 15, 'an index is missing or not ready';
  ASSERT NOT EXISTS (SELECT FROM lsi_meta.upkeep_log WHERE action IN ('rebuild', 'failure')),
    'upkeep has logged a rebuild or a failure';
END $$;
