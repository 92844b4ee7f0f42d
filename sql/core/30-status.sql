
CREATE FUNCTION @extschema@.lsi_index_status(
    index regclass, wait boolean DEFAULT true,
    OUT state text, OUT entries bigint, OUT size_bytes bigint, OUT model_bytes bigint,
    OUT journal_entries bigint, OUT reason text, OUT build uuid, OUT pending bigint)
    RETURNS SETOF record
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE PARALLEL RESTRICTED ROWS 1;

CREATE FUNCTION @extschema@.lsi_verify(index regclass) RETURNS bigint
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE;
COMMENT ON FUNCTION @extschema@.lsi_verify(regclass) IS
    'checks an index''s files and compares it with its table; returns the rows compared';
