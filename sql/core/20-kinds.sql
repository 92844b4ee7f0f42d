
-- Each kind is an access method with the same operator classes and functions. The C code takes the
-- kind from the name of the access method or function. unsupported_ops catches every other type, so
-- that the build can say which types to use. The functions are parallel restricted, because the
-- source may be a temporary table.

-- @each kind
CREATE ACCESS METHOD @kind@ TYPE INDEX HANDLER @extschema@.lsi_handler;

CREATE OPERATOR CLASS @extschema@.point_ops DEFAULT FOR TYPE point USING @kind@ AS
    OPERATOR 8 <@ (point, box),
    OPERATOR 8 <@ (point, circle),
    OPERATOR 8 <@ (point, polygon),
    OPERATOR 3 @extschema@.<=@ (point, circle),
    OPERATOR 6 ~=, OPERATOR 1 <<, OPERATOR 5 >>,
    OPERATOR 10 <<|, OPERATOR 11 |>>, OPERATOR 29 <^, OPERATOR 30 >^,
    OPERATOR 15 <-> (point, point) FOR ORDER BY pg_catalog.float_ops;

CREATE OPERATOR CLASS @extschema@.float8_ops DEFAULT FOR TYPE float8 USING @kind@ AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
    OPERATOR 1 < (float8, float4), OPERATOR 2 <= (float8, float4),
    OPERATOR 3 = (float8, float4), OPERATOR 4 >= (float8, float4),
    OPERATOR 5 > (float8, float4);

CREATE OPERATOR CLASS @extschema@.unsupported_ops DEFAULT FOR TYPE anyelement USING @kind@ AS
    STORAGE anyelement;

CREATE FUNCTION @extschema@.@kind@_range(source regclass, area box@arguments@)
    RETURNS TABLE (id bigint, x float8, y float8)
    AS 'MODULE_PATHNAME', 'lsi_range' LANGUAGE c STABLE PARALLEL RESTRICTED STRICT;

CREATE FUNCTION @extschema@.@kind@_range(
    source regclass, min_x float8, min_y float8, max_x float8, max_y float8@arguments@)
    RETURNS TABLE (id bigint, x float8, y float8)
    AS 'MODULE_PATHNAME', 'lsi_range_bounds' LANGUAGE c STABLE PARALLEL RESTRICTED STRICT;

CREATE FUNCTION @extschema@.@kind@_point(source regclass, location point)
    RETURNS TABLE (id bigint, x float8, y float8)
    AS 'MODULE_PATHNAME', 'lsi_point' LANGUAGE c STABLE PARALLEL RESTRICTED STRICT ROWS 1;

CREATE FUNCTION @extschema@.@kind@_knn(source regclass, origin point, k int@arguments@)
    RETURNS TABLE (id bigint, x float8, y float8, distance float8)
    AS 'MODULE_PATHNAME', 'lsi_knn' LANGUAGE c STABLE PARALLEL RESTRICTED STRICT ROWS 10;

CREATE FUNCTION @extschema@.@kind@_range_nd(source regclass, low float8[], high float8[])
    RETURNS TABLE (id bigint, coords float8[])
    AS 'MODULE_PATHNAME', 'lsi_range_nd' LANGUAGE c STABLE PARALLEL RESTRICTED STRICT;

CREATE FUNCTION @extschema@.@kind@_knn_nd(source regclass, origin float8[], k int)
    RETURNS TABLE (id bigint, coords float8[], distance float8)
    AS 'MODULE_PATHNAME', 'lsi_knn_nd' LANGUAGE c STABLE PARALLEL RESTRICTED STRICT ROWS 10;

CREATE FUNCTION @extschema@.@kind@_within(source regclass, wkt text)
    RETURNS TABLE (id bigint, x float8, y float8)
    AS 'MODULE_PATHNAME', 'lsi_within' LANGUAGE c STABLE PARALLEL RESTRICTED STRICT;

CREATE FUNCTION @extschema@.@kind@_count(source regclass, area box)
    RETURNS bigint
    AS 'MODULE_PATHNAME', 'lsi_count' LANGUAGE c STABLE PARALLEL RESTRICTED STRICT;

CREATE FUNCTION @extschema@.@kind@_range_rows(source anyelement, area box)
    RETURNS SETOF anyelement
    AS 'MODULE_PATHNAME', 'lsi_range_rows' LANGUAGE c STABLE PARALLEL RESTRICTED;

CREATE FUNCTION @extschema@.@kind@_knn_rows(source anyelement, origin point, k int)
    RETURNS SETOF anyelement
    AS 'MODULE_PATHNAME', 'lsi_knn_rows' LANGUAGE c STABLE PARALLEL RESTRICTED ROWS 10;
-- @end
