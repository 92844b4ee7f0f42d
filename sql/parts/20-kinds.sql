
-- Each kind is an access method with the same operator classes and functions. The C code takes the
-- kind from the name of the access method or function.
DO $kinds$
DECLARE
    kind text;
    exact text;
    signature text;
    result text;
    symbol text;
    traits text;
BEGIN
    FOREACH kind IN ARRAY ARRAY['lisa', 'rsmi', 'sprig', 'ifx', 'fhsie'] LOOP
        EXECUTE format('CREATE ACCESS METHOD %I TYPE INDEX HANDLER @extschema@.lsi_handler', kind);

        EXECUTE format($$
            CREATE OPERATOR CLASS point_ops DEFAULT FOR TYPE point USING %I AS
                OPERATOR 8 <@ (point, box),
                OPERATOR 8 <@ (point, circle),
                OPERATOR 8 <@ (point, polygon),
                OPERATOR 3 @extschema@.<=@ (point, circle),
                OPERATOR 6 ~=, OPERATOR 1 <<, OPERATOR 5 >>,
                OPERATOR 10 <<|, OPERATOR 11 |>>, OPERATOR 29 <^, OPERATOR 30 >^,
                OPERATOR 15 <-> (point, point) FOR ORDER BY pg_catalog.float_ops$$, kind);

        EXECUTE format($$
            CREATE OPERATOR CLASS float8_ops DEFAULT FOR TYPE float8 USING %I AS
                OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
                OPERATOR 1 < (float8, float4), OPERATOR 2 <= (float8, float4),
                OPERATOR 3 = (float8, float4), OPERATOR 4 >= (float8, float4),
                OPERATOR 5 > (float8, float4)$$, kind);

        -- Catches every other type, so that the build can say which types to use.
        EXECUTE format($$
            CREATE OPERATOR CLASS unsupported_ops DEFAULT FOR TYPE anyelement USING %I AS
                STORAGE anyelement$$, kind);

        exact := CASE kind WHEN 'rsmi' THEN ', exact boolean DEFAULT true' ELSE '' END;
        FOR signature, result, symbol, traits IN VALUES
            ('range(source regclass, area box' || exact || ')',
             'TABLE (id bigint, x float8, y float8)', 'lsi_range', 'STRICT'),
            ('range(source regclass, min_x float8, min_y float8, max_x float8, max_y float8'
                 || exact || ')',
             'TABLE (id bigint, x float8, y float8)', 'lsi_range_bounds', 'STRICT'),
            ('point(source regclass, location point)',
             'TABLE (id bigint, x float8, y float8)', 'lsi_point', 'STRICT ROWS 1'),
            ('knn(source regclass, origin point, k int' || exact || ')',
             'TABLE (id bigint, x float8, y float8, distance float8)', 'lsi_knn', 'STRICT ROWS 10'),
            ('range_nd(source regclass, low float8[], high float8[])',
             'TABLE (id bigint, coords float8[])', 'lsi_range_nd', 'STRICT'),
            ('knn_nd(source regclass, origin float8[], k int)',
             'TABLE (id bigint, coords float8[], distance float8)', 'lsi_knn_nd', 'STRICT ROWS 10'),
            ('within(source regclass, wkt text)',
             'TABLE (id bigint, x float8, y float8)', 'lsi_within', 'STRICT'),
            ('count(source regclass, area box)', 'bigint', 'lsi_count', 'STRICT'),
            ('range_rows(source anyelement, area box)', 'SETOF anyelement', 'lsi_range_rows', ''),
            ('knn_rows(source anyelement, origin point, k int)',
             'SETOF anyelement', 'lsi_knn_rows', 'ROWS 10')
        LOOP
            -- Restricted, because the source may be a temporary table.
            EXECUTE format(
                'CREATE FUNCTION %s_%s RETURNS %s AS %L, %L LANGUAGE c STABLE PARALLEL RESTRICTED %s',
                kind, signature, result, 'MODULE_PATHNAME', symbol, traits);
        END LOOP;
    END LOOP;
END
$kinds$;
