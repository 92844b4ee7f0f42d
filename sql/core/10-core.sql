\echo Use "CREATE EXTENSION lsi" to load this file. \quit

-- @include empty-path.sql

CREATE FUNCTION @extschema@.lsi_handler(internal) RETURNS index_am_handler
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION @extschema@.lsi_fdw_handler() RETURNS fdw_handler
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION @extschema@.lsi_fdw_validator(text[], oid) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;

CREATE FOREIGN DATA WRAPPER lsi
    HANDLER @extschema@.lsi_fdw_handler VALIDATOR @extschema@.lsi_fdw_validator;
CREATE SERVER lsi FOREIGN DATA WRAPPER lsi;

-- This gives nothing away: every scan checks the reader's rights on the table under the index.
GRANT USAGE ON FOREIGN SERVER lsi TO PUBLIC;

-- The planner derives this from a bound on <->, to have a condition that an index can use.
CREATE FUNCTION @extschema@.lsi_within_reach(point, circle) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT IMMUTABLE PARALLEL SAFE;
CREATE OPERATOR @extschema@.<=@ (
    LEFTARG = point, RIGHTARG = circle, FUNCTION = @extschema@.lsi_within_reach,
    RESTRICT = contsel, JOIN = contjoinsel);

CREATE FUNCTION @extschema@.lsi_pages_read() RETURNS bigint
    AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL RESTRICTED;
COMMENT ON FUNCTION @extschema@.lsi_pages_read() IS
    'index pages that the sidecar has read for this session';
