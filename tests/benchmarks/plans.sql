-- Times plain SQL under the planner's default settings on twin tables: a schema for each kind holds the
-- same rows with that index alone. Prints a Markdown table. scripts/benchmark runs it.
CREATE EXTENSION lsi_postgis;

SELECT set_config(name, boot_val, false) FROM pg_settings
WHERE name IN ('work_mem', 'jit', 'enable_memoize', 'max_parallel_workers_per_gather') \g /dev/null
SELECT setseed(0.5) \g /dev/null

CREATE TABLE towns (id int, name text, country text, lon float8, lat float8);
\copy towns FROM PROGRAM 'gzip -dc data/cities.csv.gz' (FORMAT csv, HEADER)
DELETE FROM towns WHERE country IS DISTINCT FROM 'US';
CREATE TABLE counties (id int, name text, geom geometry);
\copy counties FROM PROGRAM 'gzip -dc data/counties.csv.gz' (FORMAT csv, HEADER)
ALTER TABLE counties ALTER geom TYPE geometry(Geometry, 4326) USING ST_SetSRID(geom, 4326);

CREATE TABLE depots AS
SELECT row_number() OVER () AS id, point(lon, lat) AS spot, ST_Point(lon, lat, 4326)::geometry(Point, 4326) AS geom,
       ST_Point(lon, lat, 4326)::geography(Point) AS geog
FROM (SELECT * FROM towns ORDER BY random() LIMIT 1700) chosen;
CREATE INDEX ON counties USING gist (geom);
CREATE INDEX ON depots USING gist (spot);
CREATE INDEX ON depots USING gist (geom);
CREATE INDEX ON depots USING gist (geog);

CREATE TABLE scattered AS
SELECT row_number() OVER () AS id, point(x, y) AS spot, ST_Point(x, y, 4326)::geometry(Point, 4326) AS geom,
       ST_Point(x, y, 4326)::geography(Point) AS geog
FROM (SELECT lon, lat FROM towns, generate_series(1, 20) ORDER BY random() LIMIT 300000) town,
     LATERAL (SELECT lon + (random() - random()) / 10, lat + (random() - random()) / 10 OFFSET 0) near(x, y);

CREATE TABLE kinds AS
SELECT * FROM unnest('{gist,lisa,rsmi,sprig,ifx,fhsie}'::text[]) WITH ORDINALITY k(kind, place);

-- In crowded, half of the rows lie at one spot, which float4 holds exactly: that is GiST's best case.
SELECT format(statement, kind) FROM kinds, unnest(ARRAY[
  'CREATE SCHEMA %I',
  'CREATE TABLE %I.orders AS TABLE scattered',
  'CREATE INDEX ON %1$I.orders USING %1$I (spot)',
  'CREATE INDEX ON %1$I.orders USING %1$I (geom)',
  'CREATE INDEX ON %1$I.orders USING %1$I (geog)',
  'CREATE TABLE %I.crowded AS SELECT id, spot, geom FROM scattered WHERE id <= 100000
   UNION ALL SELECT -i, point(-130, 30), ST_Point(-130, 30, 4326)::geometry(Point, 4326) FROM generate_series(1, 100000) i',
  'CREATE INDEX ON %1$I.crowded USING %1$I (spot)',
  'CREATE INDEX ON %1$I.crowded USING %1$I (geom)']) WITH ORDINALITY s(statement, step)
ORDER BY place, step \gexec
VACUUM ANALYZE;
CHECKPOINT;

-- A query is run once for each of the first depots, whose x and y stand for {at}. Each is planned anew.
CREATE TABLE workloads (line serial, workload text, depots int, query text);
INSERT INTO workloads (workload, depots, query) VALUES
('Distance join', 1, 'SELECT o.id FROM depots d JOIN orders o ON ST_DWithin(o.geom, d.geom, 0.02)'),
('Distance join on `geography`', 1, 'SELECT o.id FROM depots d JOIN orders o ON ST_DWithin(o.geog, d.geog, 2000)'),
('Distance join on `point`', 1, 'SELECT o.id FROM depots d JOIN orders o ON o.spot <@ circle(d.spot, 0.02)'),
('Points per county, `ST_Intersects`', 1,
 'SELECT c.id * count(*) FROM counties c JOIN orders o ON ST_Intersects(c.geom, o.geom) GROUP BY c.id'),
('Points per county, `ST_Contains`', 1,
 'SELECT c.id * count(*) FROM counties c JOIN orders o ON ST_Contains(c.geom, o.geom) GROUP BY c.id'),
('5-nearest join', 1,
 'SELECT n.id FROM depots d, LATERAL (SELECT id FROM orders o ORDER BY o.geom <-> d.geom LIMIT 5) n'),
('5-nearest join within a radius', 1,
 'SELECT n.id FROM depots d, LATERAL (SELECT id FROM orders o WHERE ST_DWithin(o.geom, d.geom, 0.05)
                                      ORDER BY o.geom <-> d.geom LIMIT 5) n'),
('Radius of 0.02°', 100, 'SELECT id FROM orders WHERE ST_DWithin(geom, ST_Point({at}, 4326), 0.02)'),
('Radius of 0.3°', 20, 'SELECT id FROM orders WHERE ST_DWithin(geom, ST_Point({at}, 4326), 0.3)'),
('Radius of 2°', 4, 'SELECT id FROM orders WHERE ST_DWithin(geom, ST_Point({at}, 4326), 2)'),
('Radius of 20 km on `geography`', 20,
 'SELECT id FROM orders WHERE ST_DWithin(geog, ST_Point({at}, 4326)::geography, 20000)'),
('`ST_Within` a circle of 1°', 10, 'SELECT id FROM orders WHERE ST_Within(geom, ST_Buffer(ST_Point({at}, 4326), 1))'),
('100 nearest, of which few pass a bound on `<->`', 1,
 'SELECT id FROM orders WHERE geom <-> ST_Point({at}, 4326) < 0.02 ORDER BY geom <-> ST_Point({at}, 4326) LIMIT 100'),
('5 nearest to a parallel of 30°', 20,
 'SELECT id FROM orders ORDER BY geom <-> ST_Translate(''SRID=4326;LINESTRING(-15 0,15 0)'', {at}) LIMIT 5'),
('5 nearest to a slanted line of 5°', 4,
 'SELECT id FROM orders ORDER BY geom <-> ST_Translate(''SRID=4326;LINESTRING(-2 -1.5,2 1.5)'', {at}) LIMIT 5'),
('5 nearest to a line of 4° on `geography`', 20,
 'SELECT id FROM orders ORDER BY geog <-> ST_Translate(''SRID=4326;LINESTRING(-2 0,2 0)'', {at})::geography LIMIT 5'),
('5 nearest by `<#>`', 100,
 'SELECT geom <#> ST_Point({at}, 4326) AS d FROM orders ORDER BY 1 LIMIT 5'),
('5 nearest by two distances', 100,
 'SELECT id FROM orders ORDER BY geom <-> ST_Point({at}, 4326), geom <-> ST_Point(0, 0, 4326) LIMIT 5'),
('3 nearest beside 100,000 rows at one spot', 100,
 'SELECT geom <-> ST_Point(-130.5, 30.25, 4326) FROM crowded ORDER BY 1 LIMIT 3'),
('The same on `point`', 100, 'SELECT spot <-> point(-130.5, 30.25) FROM crowded ORDER BY 1 LIMIT 3'),
('`<<`, the rows west of the mainland', 10, 'SELECT id FROM orders WHERE geom << ST_Point(-125, 0, 4326)');

CREATE TABLE times (line int, page_cost numeric, kind text, millis numeric);

-- The kinds take turns. Round 0 warms up, for a second at least. Every run must give GiST's answers.
CREATE PROCEDURE measure(work workloads, page_cost numeric) LANGUAGE plpgsql AS $$
DECLARE
  statements text[] := ARRAY(
    SELECT format('SELECT (count(*), sum(v::numeric))::text FROM (%s) found(v)',
                  replace(work.query, '{at}', format('%s, %s', spot[0], spot[1])))
    FROM depots WHERE id <= work.depots ORDER BY id);
  statement text;
  turn text;
  answer text;
  answers text;
  expected text;
  started timestamptz;
  round int := 0;
BEGIN
  PERFORM set_config('random_page_cost', page_cost::text, true);
  WHILE round <= 3 LOOP
    FOR turn IN SELECT kind FROM kinds ORDER BY (place - 1 + 2 * round) % 6 LOOP
      PERFORM set_config('search_path', turn || ', public', true);
      answers := '';
      started := clock_timestamp();
      FOREACH statement IN ARRAY statements LOOP
        EXECUTE statement INTO answer;
        answers := answers || answer;
      END LOOP;
      INSERT INTO times
      SELECT work.line, page_cost, turn, 1e3 * extract(epoch FROM clock_timestamp() - started) / work.depots WHERE round > 0;
      expected := coalesce(expected, answers);
      IF answers <> expected THEN
        RAISE 'the answers differ in "%": % by %, and % by GiST', work.workload, answers, turn, expected;
      END IF;
    END LOOP;
    EXIT WHEN round > 0 AND clock_timestamp() - statement_timestamp() > '20 s';
    round := round + (round > 0 OR clock_timestamp() - statement_timestamp() > '1 s')::int;
  END LOOP;
END $$;

SELECT format('CALL measure(%L, %s)', w, page_cost) FROM unnest('{4,1.1}'::numeric[]) page_cost, workloads w \gexec

\echo '<!-- figures: plans -->'
\echo 'GiST in milliseconds a statement, and the others in times its speed. Each cell has `random_page_cost` 4, and then 1.1.'
\echo
\echo '| Work | GiST | LISA | RSMI | SPRIG+ | IF-X | FHSIE |'
\echo '|---|---:|---:|---:|---:|---:|---:|'
WITH medians AS (
  SELECT line, page_cost, kind, percentile_disc(0.5) WITHIN GROUP (ORDER BY millis) AS millis FROM times GROUP BY 1, 2, 3
), cells AS (
  SELECT line, m.kind,
         string_agg(CASE m.kind WHEN 'gist' THEN round(m.millis, CASE WHEN m.millis < 10 THEN 2 ELSE 0 END)
                    ELSE trunc(gist.millis / m.millis, CASE WHEN gist.millis < 10 * m.millis THEN 2 ELSE 0 END) END::text,
                    ', ' ORDER BY page_cost DESC) AS cell
  FROM medians m JOIN medians gist USING (line, page_cost) WHERE gist.kind = 'gist' GROUP BY 1, 2
)
SELECT format('| %s | %s |', workload, string_agg(cell, ' | ' ORDER BY place))
FROM cells JOIN kinds USING (kind) JOIN workloads USING (line) GROUP BY line, workload ORDER BY line;
\echo
\echo '<!-- end -->'
