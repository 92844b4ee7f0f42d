
-- An upgrade cannot add to an operator class, so these belong to its family in every database.

-- @each kind
ALTER OPERATOR FAMILY @extschema@.geometry_ops USING @kind@ ADD
    OPERATOR 47 << (geometry, geometry), OPERATOR 48 &< (geometry, geometry),
    OPERATOR 49 &> (geometry, geometry), OPERATOR 50 >> (geometry, geometry),
    OPERATOR 51 <<| (geometry, geometry), OPERATOR 52 &<| (geometry, geometry),
    OPERATOR 53 |&> (geometry, geometry), OPERATOR 54 |>> (geometry, geometry),
    OPERATOR 55 <#> (geometry, geometry) FOR ORDER BY pg_catalog.float_ops;
-- @end
