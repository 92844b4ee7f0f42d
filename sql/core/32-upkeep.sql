
-- For the sidecar's upkeep. Each refuses all but superusers and the role lsi_sidecar.

CREATE FUNCTION @extschema@.lsi_check_upkeep_role() RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE;

CREATE FUNCTION @extschema@.lsi_survey()
    RETURNS TABLE (index_oid regclass, relfilenode oid, build uuid, state text, valid boolean,
                   pending bigint, journal_entries bigint, reason text)
    LANGUAGE sql VOLATILE
BEGIN ATOMIC
    SELECT @extschema@.lsi_check_upkeep_role();
    SELECT c.index_oid, c.relfilenode, s.build, s.state, c.valid, s.pending, s.journal_entries, s.reason
    FROM @extschema@.lsi_catalog c, @extschema@.lsi_index_status(c.index_oid, false) s;
END;

CREATE FUNCTION @extschema@.lsi_catch_up(index regclass, checkpoint boolean DEFAULT false) RETURNS bigint
    AS 'MODULE_PATHNAME', 'lsi_catch_up_index' LANGUAGE c STRICT VOLATILE;

CREATE FUNCTION @extschema@.lsi_sidecar_id() RETURNS uuid
    AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE;

CREATE FUNCTION @extschema@.lsi_sidecar_holds(build uuid) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE;

CREATE PROCEDURE @extschema@.lsi_rebuild(index regclass)
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE PROCEDURE @extschema@.lsi_drop_leftover(index regclass)
    AS 'MODULE_PATHNAME' LANGUAGE c;

-- In so many words, since a database's default privileges may withhold it.
GRANT EXECUTE ON ROUTINE
    @extschema@.lsi_index_status(regclass, boolean), @extschema@.lsi_check_upkeep_role(),
    @extschema@.lsi_survey(), @extschema@.lsi_catch_up(regclass, boolean),
    @extschema@.lsi_sidecar_id(), @extschema@.lsi_sidecar_holds(uuid),
    @extschema@.lsi_rebuild(regclass), @extschema@.lsi_drop_leftover(regclass)
    TO PUBLIC;
GRANT SELECT ON @extschema@.lsi_catalog, @extschema@.lsi_indexes TO PUBLIC;
