-- Compares the learned indexes on :dimensions float8 columns with GiST on cube, by the method of
-- lsi_compare, and prints a Markdown table. scripts/benchmark runs it.
CREATE EXTENSION IF NOT EXISTS cube;
SET enable_seqscan = off;
SET enable_bitmapscan = off;

CREATE FUNCTION pg_temp.each(pattern text, separator text, dimensions int) RETURNS text
RETURN (SELECT string_agg(replace(pattern, '#', axis::text), separator) FROM generate_series(1, dimensions) axis);

SELECT pg_temp.each('c#', ', ', :dimensions) AS columns,
       pg_temp.each('c# BETWEEN low[#] AND high[#]', ' AND ', :dimensions) AS inside,
       pg_temp.each('min(c#)', ', ', :dimensions) AS minima,
       pg_temp.each('max(c#)', ', ', :dimensions) AS maxima,
       -- 50 clusters of several sizes, each roughly normal.
       pg_temp.each('sin(n % 50 * (# + 0.7)) + (random() + random() + random()) / (2 + n % 50 % 7) AS c#',
                    ', ', :dimensions) AS coordinates,
       setseed(0.5) AS seeded \gset

DROP TABLE IF EXISTS cloud;
CREATE TABLE cloud AS
SELECT *, cube(ARRAY[:columns]) AS spot FROM (SELECT n AS id, :coordinates FROM generate_series(1, :rows) n) s;
ALTER TABLE cloud ADD PRIMARY KEY (id);
VACUUM ANALYZE cloud;

CREATE TEMP TABLE figures (kind text, workload text, value numeric, answer text);

CREATE PROCEDURE pg_temp.build(kind text, key text) LANGUAGE plpgsql AS $$
DECLARE
  started timestamptz := clock_timestamp();
BEGIN
  EXECUTE format('CREATE INDEX cloud_%s ON cloud USING %1$s (%s) INCLUDE (id)', kind, key);
  INSERT INTO figures VALUES (kind, 'Build, seconds', extract(epoch FROM clock_timestamp() - started), '');
END $$;

CALL pg_temp.build('gist', 'spot');
SELECT format('CALL pg_temp.build(%L, %L)', kind, :'columns') FROM unnest('{lisa,rsmi,ifx,fhsie}'::text[]) kind \gexec

CREATE TEMP TABLE probes AS
SELECT n, origin, box.low, box.high, cube(box.low, box.high) AS area, centre
FROM unnest('{10,1000}'::int[]) n,
     (SELECT ARRAY[:columns] AS origin, spot AS centre FROM cloud WHERE id <= 300) o,
     LATERAL (SELECT ARRAY[:minima] AS low, ARRAY[:maxima] AS high
              FROM (SELECT * FROM cloud ORDER BY spot <-> centre LIMIT n) near) box;

-- Round 0 warms up. Every query gives the sum of its ids, and those must agree.
CREATE PROCEDURE pg_temp.measure(workload text, n int, of_gist text, of_learned text) LANGUAGE plpgsql AS $$
DECLARE
  kind text;
  query text;
  plan text;
  answer text;
  started timestamptz;
BEGIN
  FOR round IN 0..3 LOOP
    FOREACH kind IN ARRAY '{gist,lisa,rsmi,ifx,fhsie}'::text[] LOOP
      PERFORM set_config('lsi.only_index', ('cloud_' || kind)::regclass::oid::text, true);
      query := format('SELECT sum(id) FROM probes, LATERAL (%s) found WHERE n = %s',
                      CASE kind WHEN 'gist' THEN of_gist ELSE replace(of_learned, 'K_', kind || '_') END, n);
      EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
      IF plan !~ ('cloud_' || kind || '|' || kind || '_knn_nd') THEN
        RAISE 'the plan does not use %: %', kind, plan;
      END IF;
      FOR pass IN 1..CASE WHEN round = 0 AND kind <> 'gist' THEN 8 ELSE 1 END LOOP
        started := clock_timestamp();
        EXECUTE query INTO answer;
      END LOOP;
      INSERT INTO figures
      SELECT kind, workload, 1e6 * extract(epoch FROM clock_timestamp() - started) / 300, answer WHERE round > 0;
    END LOOP;
  END LOOP;
  IF count(DISTINCT f.answer) <> 1 FROM figures f WHERE f.workload = measure.workload THEN
    RAISE 'the answers differ: %', workload;
  END IF;
END $$;

SELECT format('CALL pg_temp.measure(%L, %s, %L, %L)', 'Window of ' || n || ' neighbours, µs', n,
              'SELECT sum(id) AS id FROM cloud WHERE spot <@ area',
              'SELECT sum(id) AS id FROM cloud WHERE ' || :'inside')
FROM unnest('{10,1000}'::int[]) n \gexec
CALL pg_temp.measure('Nearest 10, µs', 10, 'SELECT id FROM cloud ORDER BY spot <-> centre LIMIT 10',
                     $$SELECT id FROM K_knn_nd('cloud', origin, 10)$$);

\echo '|' :dimensions 'dimensions | GiST on cube | LISA | RSMI | IF-X | FHSIE |'
\echo '|---|---:|---:|---:|---:|---:|'
WITH medians AS (
  SELECT kind, workload, percentile_disc(0.5) WITHIN GROUP (ORDER BY value) AS value FROM figures GROUP BY 1, 2)
SELECT format('| %s | %s |', workload,
              string_agg(round(m.value, 1) || CASE WHEN m.kind = 'gist' THEN '' ELSE
                           format(' (%s×)', round(gist.value / m.value, 2)) END, ' | '
                         ORDER BY array_position('{gist,lisa,rsmi,ifx,fhsie}', m.kind)))
FROM medians m JOIN medians gist USING (workload) WHERE gist.kind = 'gist' GROUP BY workload ORDER BY workload;
\echo
DROP TABLE cloud;
