-- Each function against a sequential scan. differ() gives "rows expected, rows that differ".
CREATE FUNCTION differ(query text, oracle text, OUT expected bigint, OUT differing bigint)
LANGUAGE plpgsql AS $$
BEGIN
    SET LOCAL enable_indexscan = off;
    SET LOCAL enable_indexonlyscan = off;
    SET LOCAL enable_bitmapscan = off;
    EXECUTE format('CREATE TEMP TABLE oracle AS SELECT o::text AS line FROM (%s) o', oracle);
    RESET enable_indexscan;
    RESET enable_indexonlyscan;
    RESET enable_bitmapscan;
    EXECUTE format('CREATE TEMP TABLE answer AS SELECT q::text AS line FROM (%s) q', query);
    expected := count(*) FROM oracle;
    differing := count(*)
        FROM ((TABLE oracle EXCEPT ALL TABLE answer) UNION ALL (TABLE answer EXCEPT ALL TABLE oracle)) d;
    DROP TABLE oracle, answer;
END $$;

CREATE TABLE places (id int PRIMARY KEY, name text, visits bigint, location point);
INSERT INTO places
SELECT i, 'place ' || i, nullif(i % 7, 0), point(i * 7919 % 10007 / 100.0, (i * 611 % 9973 / 997.0) ^ 2)
FROM generate_series(1, 20000) i;
INSERT INTO places VALUES
    (20001, 'nowhere', 1, NULL), (20002, 'not a number', 1, '(NaN,3)'),
    (20003, 'far east', 1, '(Infinity,3)'), (20004, 'origin', NULL, '(-0,0)');
CREATE INDEX places_lisa ON places USING lisa (location) INCLUDE (id, visits);
CREATE INDEX places_rsmi ON places USING rsmi (location) WITH (curve = z);
VACUUM ANALYZE places;

SELECT index_name, table_name, kind, state, entries, size_bytes > model_bytes AS sized, journal_entries
FROM lsi_indexes ORDER BY 1;

SELECT * FROM lisa_knn('places', point(50, 50), 3);
SELECT * FROM rsmi_point('places', point(0, 0));

SELECT kind, call, d.*
FROM unnest('{lisa,rsmi}'::text[]) kind, (VALUES
    ($$range('places', box '(10,10),(40,30)')$$,
     $$SELECT id, location[0], location[1] FROM places WHERE location <@ box '(10,10),(40,30)'$$),
    ($$range('places', 90, 0, 'Infinity', 5)$$,
     $$SELECT id, location[0], location[1] FROM places WHERE location <@ box '(90,0),(Infinity,5)'$$),
    ($$range('places', box '(NaN,0),(100,100)')$$,
     $$SELECT id FROM places WHERE location <@ box '(NaN,0),(100,100)'$$),
    ($$count('places', box '(10,10),(12,12)')$$,
     $$SELECT count(*) FROM places WHERE location <@ box '(10,10),(12,12)'$$),
    ($$count('places', box '(0,0),(70,70)')$$,
     $$SELECT count(*) FROM places WHERE location <@ box '(0,0),(70,70)'$$),
    ($$knn('places', point(33, 44), 50)$$,
     $$SELECT id, location[0], location[1], location <-> point(33, 44) FROM places ORDER BY 4 LIMIT 50$$),
    ($$knn('places', point(33, 44), 30000)$$,
     $$SELECT id, location[0], location[1], location <-> point(33, 44) FROM places$$),
    ($$range_rows(NULL::places, box '(10,10),(40,30)')$$,
     $$SELECT * FROM places WHERE location <@ box '(10,10),(40,30)'$$),
    ($$knn_rows(NULL::places, point(33, 44), 50)$$,
     $$SELECT * FROM places ORDER BY location <-> point(33, 44) LIMIT 50$$)
) q (call, oracle), differ(format('SELECT * FROM %s_%s', kind, call), oracle) d;

-- NULL arguments and k = 0 give no rows.
SELECT (SELECT count(*) FROM lisa_range('places', NULL)) AS area,
       (SELECT count(*) FROM rsmi_knn('places', NULL, 3)) AS origin,
       (SELECT count(*) FROM rsmi_knn('places', point(1, 1), NULL)) AS k,
       (SELECT count(*) FROM lisa_knn('places', point(1, 1), 0)) AS zero,
       (SELECT count(*) FROM lisa_range_rows(NULL::places, NULL)) AS area_rows,
       (SELECT count(*) FROM lisa_knn_rows(NULL::places, NULL, 3)) AS origin_rows;

-- The approximate window returns only true rows.
SELECT count(*) > 1000 AS many, bool_and(point(x, y) <@ box '(10,10),(40,30)') AS inside
FROM rsmi_range('places', box '(10,10),(40,30)', exact => false);
SELECT count(*) FROM rsmi_knn('places', point(33, 44), 10, exact => false);

-- An expression, a predicate, the index as the source, and no integer key.
CREATE TABLE readings AS SELECT name, location[0] AS lon, location[1] AS lat, visits FROM places;
CREATE INDEX busy ON readings USING lisa ((point(lon, lat))) WHERE visits > 3;
SELECT * FROM differ(
    $$SELECT * FROM lisa_range('busy', box '(10,10),(40,30)')$$,
    $$SELECT NULL, lon, lat FROM readings WHERE point(lon, lat) <@ box '(10,10),(40,30)' AND visits > 3$$);
