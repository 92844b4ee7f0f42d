
CREATE FUNCTION lsi_index_status(
    index regclass, wait boolean DEFAULT true,
    OUT state text, OUT entries bigint, OUT size_bytes bigint, OUT model_bytes bigint,
    OUT journal_entries bigint, OUT reason text, OUT build uuid, OUT pending bigint)
    RETURNS SETOF record
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE PARALLEL RESTRICTED ROWS 1;

-- The fence keeps lsi_index_status, which locks, away from other relations.
CREATE VIEW lsi_catalog AS
SELECT c.oid::regclass AS index_oid, i.indrelid::regclass AS table_oid, a.amname::text AS kind,
       c.relfilenode, i.indisvalid AS valid
FROM pg_class c
JOIN pg_am a ON a.oid = c.relam
JOIN pg_index i ON i.indexrelid = c.oid
WHERE c.relkind = 'i' AND a.amhandler = '@extschema@.lsi_handler'::regproc
OFFSET 0;

CREATE VIEW lsi_indexes AS
SELECT c.index_oid::text AS index_name, c.table_oid::text AS table_name, c.kind,
       replace(s.state, 'unfinished', 'needs_rebuild') AS state,
       s.entries, s.size_bytes, s.model_bytes, s.journal_entries, s.reason, c.index_oid
FROM @extschema@.lsi_catalog c, @extschema@.lsi_index_status(c.index_oid, true) s
WHERE s.state NOT IN ('busy', 'temporary');

GRANT SELECT ON lsi_indexes TO PUBLIC;

CREATE FUNCTION lsi_verify(index regclass) RETURNS bigint
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE;
COMMENT ON FUNCTION lsi_verify(regclass) IS
    'checks an index''s files and compares it with its table; returns the rows compared';

-- For the sidecar's upkeep. Each refuses all but superusers and the role lsi_sidecar.

CREATE FUNCTION lsi_check_upkeep_role() RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE;

CREATE FUNCTION lsi_survey()
    RETURNS TABLE (index_oid regclass, relfilenode oid, build uuid, state text, valid boolean,
                   pending bigint, journal_entries bigint, reason text)
    LANGUAGE sql VOLATILE
BEGIN ATOMIC
    SELECT @extschema@.lsi_check_upkeep_role();
    SELECT c.index_oid, c.relfilenode, s.build, s.state, c.valid, s.pending, s.journal_entries, s.reason
    FROM @extschema@.lsi_catalog c, @extschema@.lsi_index_status(c.index_oid, false) s;
END;

CREATE FUNCTION lsi_catch_up(index regclass, checkpoint boolean DEFAULT false) RETURNS bigint
    AS 'MODULE_PATHNAME', 'lsi_catch_up_index' LANGUAGE c STRICT VOLATILE;

CREATE FUNCTION lsi_sidecar_id() RETURNS uuid
    AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE;

CREATE FUNCTION lsi_sidecar_holds(build uuid) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE;

CREATE PROCEDURE lsi_rebuild(index regclass)
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE PROCEDURE lsi_drop_leftover(index regclass)
    AS 'MODULE_PATHNAME' LANGUAGE c;

-- In so many words, since a database's default privileges may withhold it.
GRANT EXECUTE ON ROUTINE lsi_index_status, lsi_check_upkeep_role, lsi_survey, lsi_catch_up,
    lsi_sidecar_id, lsi_sidecar_holds, lsi_rebuild, lsi_drop_leftover TO PUBLIC;
GRANT SELECT ON lsi_catalog TO PUBLIC;
