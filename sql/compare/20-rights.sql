
-- The comparison's guards for a superuser, who must not run what other roles have made. Each function
-- that is called from outside begins with compare/entry.sql, and ends with lsi_compare_unconfine.
-- Up to there, and in its declarations, it qualifies every name.

-- The session's user counts too, since a function can undo SET ROLE.
CREATE FUNCTION @extschema@.lsi_compare_by_superuser() RETURNS boolean
LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM pg_roles WHERE rolsuper AND rolname IN (current_user, session_user));

-- Takes off a superuser's search path each schema in which another role has, or could make, a
-- function, an operator or a type.
CREATE FUNCTION @extschema@.lsi_compare_confine() RETURNS void
LANGUAGE sql
BEGIN ATOMIC
  SELECT set_config('lsi_compare.search_path', current_setting('search_path'), true);
  WITH trusted(role) AS (
    SELECT oid FROM pg_roles WHERE rolsuper
    UNION ALL
    SELECT to_regrole('pg_database_owner')::oid FROM pg_database d JOIN pg_roles r ON r.oid = d.datdba
    WHERE d.datname = current_database() AND r.rolsuper
  )
  SELECT set_config(
    'search_path',
    concat_ws(', ', string_agg(quote_ident(n.nspname), ', ' ORDER BY path.place), 'pg_temp'), true)
  FROM unnest(current_schemas(false)) WITH ORDINALITY path(name, place)
  JOIN pg_namespace n ON n.nspname = path.name
  WHERE n.nspname <> 'pg_catalog' AND n.oid <> pg_my_temp_schema() AND NOT EXISTS (
    (SELECT n.nspowner
     UNION ALL SELECT grantee FROM aclexplode(n.nspacl) WHERE privilege_type = 'CREATE'
     UNION ALL SELECT proowner FROM pg_proc WHERE pronamespace = n.oid
     UNION ALL SELECT oprowner FROM pg_operator WHERE oprnamespace = n.oid
     UNION ALL SELECT typowner FROM pg_type WHERE typnamespace = n.oid)
    EXCEPT TABLE trusted)
  HAVING @extschema@.lsi_compare_by_superuser();
END;

-- Gives the caller's search path back. An error does that by itself.
CREATE FUNCTION @extschema@.lsi_compare_unconfine() RETURNS void
LANGUAGE sql
BEGIN ATOMIC
  SELECT set_config('search_path', current_setting('lsi_compare.search_path'), true);
END;

-- The comparison evaluates the expressions of a table's indexes, and the planner those of its statistics.
CREATE FUNCTION @extschema@.lsi_compare_check_expressions(source regclass) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  foreign_use record;
BEGIN
  SELECT pg_describe_object(d.classid, d.objid, 0) AS dependant,
         pg_describe_object(d.refclassid, d.refobjid, 0) AS used, r.rolname
    INTO foreign_use
  FROM (SELECT 'pg_class'::regclass::oid, indexrelid FROM pg_index WHERE indrelid = source
        UNION ALL
        SELECT tableoid, oid FROM pg_statistic_ext WHERE stxrelid = source) part(class, id)
  JOIN pg_depend d ON (d.classid, d.objid) = (part.class, part.id)
  JOIN (SELECT tableoid, oid, proowner FROM pg_proc
        UNION ALL SELECT tableoid, oid, oprowner FROM pg_operator
        UNION ALL SELECT tableoid, oid, typowner FROM pg_type WHERE typtype <> 'e') used(class, id, owner)
    ON (used.class, used.id) = (d.refclassid, d.refobjid)
  JOIN pg_roles r ON r.oid = used.owner
  WHERE NOT r.rolsuper AND @extschema@.lsi_compare_by_superuser();
  IF FOUND THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('%s uses %s, which a superuser must not run', foreign_use.dependant, foreign_use.used),
      DETAIL = format('It belongs to role %I, which would gain a superuser''s rights.', foreign_use.rolname),
      HINT = 'Connect as a role that is no superuser, such as the table''s owner.';
  END IF;
END $$;
