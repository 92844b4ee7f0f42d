EXPLAIN (COSTS OFF) SELECT id, visits FROM places WHERE location <@ box '(10,10),(12,12)';
EXPLAIN (COSTS OFF) SELECT id FROM places ORDER BY location <-> point(5, 5) LIMIT 3;

-- A second distance is left to a sort, and a query with nothing spatial in it to other plans.
EXPLAIN (COSTS OFF) SELECT id FROM places ORDER BY location <-> point(5, 5), location <-> point(1, 1) LIMIT 3;
EXPLAIN (COSTS OFF) SELECT sum(visits) FROM places;

SELECT d.* FROM unnest(ARRAY[
    $$SELECT id, visits, location FROM places WHERE location <@ box '(0,0),(40,30)'$$,
    $$SELECT name FROM places WHERE location <@ box '(10,10),(12,12)' OR location <@ box '(11,11),(15,15)'$$,
    $$SELECT id FROM places WHERE location IS NULL$$,
    $$SELECT id, location <-> point(5, 5) FROM places ORDER BY 2 LIMIT 100$$
]) query, differ(query, query) d;
