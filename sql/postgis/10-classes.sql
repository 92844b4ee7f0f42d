\echo Use "CREATE EXTENSION lsi_postgis" to load this file. \quit

-- @include postgis-path.sql

-- The strategy numbers are those of fdw-adapter/src/key/postgis.h. The two types are stored alike, so
-- the first support function serves both.

-- @each kind
CREATE OPERATOR CLASS @extschema@.geometry_ops DEFAULT FOR TYPE geometry USING @kind@ AS
    OPERATOR 40 &&, OPERATOR 41 @, OPERATOR 42 ~, OPERATOR 43 ~=,
    OPERATOR 44 <-> FOR ORDER BY pg_catalog.float_ops,
    FUNCTION 1 (geometry, geometry) postgis_addbbox(geometry);

CREATE OPERATOR CLASS @extschema@.geography_ops DEFAULT FOR TYPE geography USING @kind@ AS
    OPERATOR 45 &&,
    OPERATOR 46 <-> FOR ORDER BY pg_catalog.float_ops,
    FUNCTION 1 (geography, geography) postgis_addbbox(geometry),
    FUNCTION 2 (geography, geography) _st_expand(geography, float8);
-- @end
