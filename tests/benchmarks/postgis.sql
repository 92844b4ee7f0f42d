-- Compares the learned indexes with PostGIS's GiST on the longitudes and latitudes in points, by the
-- method of lsi_compare, and prints a Markdown table. scripts/benchmark runs it.
CREATE EXTENSION lsi_postgis;

CREATE TABLE flat AS SELECT id, ST_Point(location[0], location[1], 4326)::geometry(Point, 4326) AS g FROM points;
CREATE TABLE globe AS SELECT id, g::geography(Point) FROM flat;
VACUUM ANALYZE flat, globe;

CREATE TEMP TABLE kinds AS
SELECT * FROM unnest('{gist,lisa,rsmi,sprig,ifx,fhsie}'::text[]) WITH ORDINALITY k(kind, place);
CREATE TEMP TABLE figures (line serial, kind text, workload text, value numeric);

-- GiST gets no INCLUDE: it cannot return the key, so it visits the table in any case.
CREATE PROCEDURE pg_temp.build(source text, type text, kind text) LANGUAGE plpgsql AS $$
DECLARE
  started timestamptz := clock_timestamp();
BEGIN
  EXECUTE format('CREATE INDEX %1$s_%2$s ON %1$s USING %2$s (g) %3$s',
                 source, kind, CASE WHEN kind <> 'gist' THEN 'INCLUDE (id)' END);
  INSERT INTO figures (kind, workload, value)
  VALUES (kind, format('Build on %s, seconds', type), extract(epoch FROM clock_timestamp() - started));
  INSERT INTO figures (kind, workload, value)
  SELECT c.kind, format('Size on %s, MiB', type), size_bytes / 1048576.0
  FROM unnest(lsi_compare_contenders(source)) c WHERE c.kind = build.kind;
END $$;

SELECT format('CALL pg_temp.build(%L, %L, %L)', source, type, kind)
FROM (VALUES ('flat', 'geometry'), ('globe', 'geography')) v(source, type), kinds ORDER BY source, place \gexec
CHECKPOINT;

-- The rows are in random order, so the first are a sample. The polygon is a star of 32 corners.
CREATE TEMP TABLE probes AS
SELECT n, origin, origin::geography AS site, area, radius,
       (SELECT ST_MakePolygon(ST_MakeLine(ST_Translate(origin, reach * cos(angle), reach * sin(angle)) ORDER BY i))
        FROM generate_series(0, 32) i,
             LATERAL (SELECT i % 32 * pi() / 16, radius * (1 - i % 2 * 0.4)) corner(angle, reach)) AS star,
       (SELECT max(d) FROM (SELECT g <-> origin::geography FROM globe ORDER BY 1 LIMIT n) s(d) WHERE n = 10) AS metres
FROM (VALUES (10, 1000), (1000, 100)) v(n, queries),
     LATERAL (SELECT g AS origin FROM flat WHERE id <= queries) o,
     LATERAL (SELECT ST_Envelope(ST_Collect(g)) AS area, max(d) AS radius
              FROM (SELECT g, g <-> origin AS d FROM flat ORDER BY 2 LIMIT n) near) spans;
ANALYZE probes;

-- Each kind runs with an index scan and with a bitmap scan, and its better median counts. Round 0
-- warms up. query gives one column, whose exact sum must be the same in every run.
CREATE PROCEDURE pg_temp.measure(workload text, source text, n int, query text, direct text DEFAULT 'index only')
LANGUAGE plpgsql AS $$
DECLARE
  statement text := format(
    'SELECT count(*), sum(v) FROM probes, LATERAL (%s OFFSET 0) found(v) WHERE n = %s', query, n);
  ordered boolean := query ~ 'ORDER BY';
  queries int := (SELECT count(*) FROM probes p WHERE p.n = measure.n);
  run record;
  plan text;
  answer record;
  expected record;
  started timestamptz;
BEGIN
  CREATE TEMP TABLE times (kind text, scan text, micros numeric) ON COMMIT DROP;
  FOR round IN 0..5 LOOP
    FOR run IN SELECT kind, scan FROM kinds, unnest(ARRAY[direct, 'bitmap']) scan
               WHERE scan = direct OR NOT ordered ORDER BY (place + round) % 6, scan LOOP
      PERFORM lsi_compare_steer((source || '_' || run.kind)::regclass, run.scan);
      EXECUTE 'EXPLAIN (FORMAT JSON) ' || statement INTO plan;
      IF plan !~ (source || '_' || run.kind) OR plan !~ (CASE WHEN ordered THEN 'Order By' ELSE 'Index Cond' END) THEN
        RAISE 'the plan does not search %: %', run.kind, plan;
      END IF;
      FOR pass IN 1..CASE WHEN round = 0 AND run.kind <> 'gist' THEN 5 ELSE 1 END LOOP
        started := clock_timestamp();
        EXECUTE statement INTO answer;
      END LOOP;
      INSERT INTO times
      SELECT run.kind, run.scan, 1e6 * extract(epoch FROM clock_timestamp() - started) / queries WHERE round > 0;
      IF expected IS NULL THEN
        expected := answer;
      ELSIF answer IS DISTINCT FROM expected THEN
        RAISE 'the answers differ in "%": % by %, and % before', workload, answer, run.kind, expected;
      END IF;
    END LOOP;
  END LOOP;
  INSERT INTO figures (kind, workload, value)
  SELECT kind, format('%s, %s rows', workload, round(answer.count::numeric / queries)), min(median)
  FROM (SELECT kind, percentile_disc(0.5) WITHIN GROUP (ORDER BY micros) AS median FROM times GROUP BY kind, scan) m
  GROUP BY kind;
END $$;

CALL pg_temp.measure('Window', 'flat', 10, 'SELECT id FROM flat WHERE g && area');
CALL pg_temp.measure('Window', 'flat', 1000, 'SELECT id FROM flat WHERE g && area');
CALL pg_temp.measure('Window from the table', 'flat', 1000, 'SELECT id FROM flat WHERE g && area', 'index');
CALL pg_temp.measure('Polygon', 'flat', 1000, 'SELECT id FROM flat WHERE ST_Intersects(star, g)');
CALL pg_temp.measure('Distance join', 'flat', 10, 'SELECT id FROM flat WHERE ST_DWithin(g, origin, radius)');
CALL pg_temp.measure('Geography distance join', 'globe', 10, 'SELECT id FROM globe WHERE ST_DWithin(g, site, metres)');
-- Rows that tie may differ, so these sum the distances.
CALL pg_temp.measure('Nearest', 'flat', 10,
  'SELECT hashfloat8(d) FROM (SELECT g <-> origin FROM flat ORDER BY 1 LIMIT 10) s(d)');
CALL pg_temp.measure('Geography nearest', 'globe', 10,
  'SELECT hashfloat8(d) FROM (SELECT g <-> site FROM globe ORDER BY 1 LIMIT 10) s(d)');

\echo '<!-- figures: postgis -->'
SELECT to_char(count(*), 'FM9,999,999') || ' points. Queries are in microseconds, with the mean number of rows that they find.'
FROM flat;
\echo 'In brackets is the figure of GiST divided by this one, so above 1 is better.'
\echo
\echo '| Work | GiST | LISA | RSMI | SPRIG+ | IF-X | FHSIE |'
\echo '|---|---:|---:|---:|---:|---:|---:|'
SELECT format('| %s | %s |', workload,
              string_agg(round(f.value, 1) || CASE WHEN f.kind = 'gist' THEN '' ELSE
                           format(' (%s×)', round(gist.value / f.value, 2)) END, ' | ' ORDER BY place))
FROM figures f JOIN kinds USING (kind) JOIN figures gist USING (workload)
WHERE gist.kind = 'gist' GROUP BY workload ORDER BY min(f.line);
\echo
\echo '<!-- end -->'
