-- Times one INSERT of :source into the table growing, then the wait for the sidecar, and checks
-- that the index holds every row. scripts/benchmark runs it for each :kind.
VACUUM ANALYZE growing;
CHECKPOINT;
SELECT clock_timestamp() AS started \gset
INSERT INTO growing TABLE :source;
SELECT clock_timestamp() AS committed \gset
SELECT bench.await_catch_up(to_regclass('growing_index')) AS caught_up \gset

SELECT 'coast', metric, :added, :'kind', extract(epoch FROM ended - :'started'), problem
FROM (VALUES ('insert', :'committed'::timestamptz), ('caught_up', :'caught_up')) times(metric, ended),
     bench.problem_after_insert(:'kind') problem
WHERE metric = 'insert' OR EXISTS (SELECT FROM lsi_catalog WHERE table_oid = 'growing'::regclass);
