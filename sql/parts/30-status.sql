
CREATE FUNCTION lsi_index_status(
    index regclass,
    OUT state text, OUT entries bigint, OUT size_bytes bigint, OUT model_bytes bigint,
    OUT journal_entries bigint, OUT reason text)
    RETURNS SETOF record
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE PARALLEL RESTRICTED ROWS 1;

CREATE VIEW lsi_indexes AS
SELECT i.indexrelid::regclass::text AS index_name,
       i.indrelid::regclass::text AS table_name,
       a.amname::text AS kind,
       s.state, s.entries, s.size_bytes, s.model_bytes, s.journal_entries, s.reason,
       i.indexrelid::regclass AS index_oid
FROM (SELECT c.oid, c.relam
      FROM pg_class c JOIN pg_am m ON m.oid = c.relam
      WHERE c.relkind = 'i' AND m.amhandler = '@extschema@.lsi_handler'::regproc
      -- The fence keeps the function, which locks, away from other relations.
      OFFSET 0) c
JOIN pg_index i ON i.indexrelid = c.oid
JOIN pg_am a ON a.oid = c.relam
CROSS JOIN LATERAL @extschema@.lsi_index_status(c.oid) s;

GRANT SELECT ON lsi_indexes TO PUBLIC;
