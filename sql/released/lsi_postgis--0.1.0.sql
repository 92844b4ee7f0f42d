\echo Use "CREATE EXTENSION lsi_postgis" to load this file. \quit

-- The strategy numbers are those of fdw-adapter/src/layout.h. The search path has PostGIS's schema.
DO $kinds$
DECLARE
    kind name;
BEGIN
    FOR kind IN
        SELECT amname FROM pg_am JOIN pg_proc handler ON handler.oid = amhandler
        WHERE handler.prosrc = 'lsi_handler'
    LOOP
        EXECUTE format($$
            CREATE OPERATOR CLASS geometry_ops DEFAULT FOR TYPE geometry USING %I AS
                OPERATOR 40 &&, OPERATOR 41 @, OPERATOR 42 ~, OPERATOR 43 ~=,
                OPERATOR 44 <-> FOR ORDER BY pg_catalog.float_ops,
                FUNCTION 1 (geometry, geometry) postgis_addbbox(geometry)$$, kind);

        -- The two types are stored alike, so the first function serves both.
        EXECUTE format($$
            CREATE OPERATOR CLASS geography_ops DEFAULT FOR TYPE geography USING %I AS
                OPERATOR 45 &&,
                OPERATOR 46 <-> FOR ORDER BY pg_catalog.float_ops,
                FUNCTION 1 (geography, geography) postgis_addbbox(geometry),
                FUNCTION 2 (geography, geography) _st_expand(geography, float8)$$, kind);
    END LOOP;
END
$kinds$;
