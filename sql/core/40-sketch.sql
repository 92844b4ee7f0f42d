
CREATE FUNCTION @extschema@.lsi_sketch(index regclass)
    RETURNS TABLE (part text, level int, group_number int, pieces int, area box, disc circle)
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE;
COMMENT ON FUNCTION @extschema@.lsi_sketch(regclass) IS 'what an index learned, as at most 3000 boxes and circles';

