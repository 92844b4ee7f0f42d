
CREATE FUNCTION @extschema@.lsi_sidecar(OUT version text, OUT reason text)
    AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE;
COMMENT ON FUNCTION @extschema@.lsi_sidecar() IS 'the sidecar''s version, or the reason why it does not answer';
GRANT EXECUTE ON FUNCTION @extschema@.lsi_sidecar() TO PUBLIC;
