CREATE SCHEMA learned;
IMPORT FOREIGN SCHEMA public FROM SERVER lsi INTO learned;
\det learned.*

EXPLAIN (COSTS OFF) SELECT id FROM learned.places_lisa WHERE location <@ box '(10,10),(40,30)';
EXPLAIN (COSTS OFF)
SELECT name FROM learned.places_rsmi WHERE box '(10,10),(40,30)' @> location AND visits = 2
ORDER BY point(1, 2) <-> location LIMIT 5 OFFSET 2;
EXPLAIN (COSTS OFF) SELECT name FROM learned.busy ORDER BY point(lon, lat) <-> point(5, 5) LIMIT 3;

-- Neither a descending order nor the LIMIT above a sort can be pushed.
EXPLAIN (COSTS OFF) SELECT id FROM learned.places_lisa ORDER BY location <-> point(1, 2) DESC LIMIT 5;

SELECT kind, d.*
FROM unnest('{lisa,rsmi}'::text[]) kind, unnest(ARRAY[
    $$SELECT * FROM %s$$,
    $$SELECT t FROM %s t WHERE location <@ box '(10,10),(12,30)'$$,
    $$SELECT id, visits FROM %s WHERE location <@ box '(10,10),(40,30)' AND location <@ box '(30,0),(90,90)'$$,
    $$SELECT count(*) FROM %s WHERE location <@ box '(0,0),(70,70)'$$,
    $$SELECT name FROM %s WHERE visits = 2 ORDER BY location <-> point(1, 2) LIMIT 40 OFFSET 3$$,
    $$SELECT name FROM %s ORDER BY location <-> point(1, 2) OFFSET 20001$$,
    $$SELECT i, n.id FROM generate_series(1, 30) i,
        LATERAL (SELECT id FROM %s ORDER BY location <-> point(i, i) LIMIT 2) n$$
]) query, differ(format(query, 'learned.places_' || kind), format(query, 'places')) d;

INSERT INTO learned.places_lisa (id) VALUES (0);
UPDATE learned.places_lisa SET name = '';
DELETE FROM learned.places_lisa;
TRUNCATE learned.places_lisa;
SELECT id FROM learned.places_lisa FOR UPDATE;
COPY learned.places_lisa (id) FROM stdin;
\.

CREATE FOREIGN TABLE learned.wrong (id int) SERVER lsi OPTIONS (idx 'places_lisa');
CREATE FOREIGN TABLE learned.wrong (id text) SERVER lsi OPTIONS (index_name 'places_lisa');
SELECT id FROM learned.wrong;
ALTER FOREIGN TABLE learned.wrong OPTIONS (SET index_name 'gone');
SELECT id FROM learned.wrong;
DROP FOREIGN TABLE learned.wrong;
