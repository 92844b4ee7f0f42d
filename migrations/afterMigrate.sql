-- The sidecar's role. Flyway runs this at every `lsi install`, and not once: a role belongs to the
-- server, so a database's history cannot tell whether it is there.

SET LOCAL search_path = pg_catalog, pg_temp;

DO $$
BEGIN
    IF to_regrole('lsi_sidecar') IS NULL THEN
        CREATE ROLE lsi_sidecar LOGIN;
        COMMENT ON ROLE lsi_sidecar IS 'The upkeep of pg-lsi''s sidecar, made by lsi install';
    END IF;
EXCEPTION WHEN duplicate_object OR unique_violation THEN
    -- An installation in another database was quicker.
END
$$;

DO $$
BEGIN
    EXECUTE format('GRANT CONNECT ON DATABASE %I TO lsi_sidecar', current_database());
    EXECUTE format('GRANT USAGE ON SCHEMA lsi_meta, %s TO lsi_sidecar',
                   (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'lsi'));
END
$$;

GRANT INSERT, DELETE, SELECT (id) ON lsi_meta.upkeep_log TO lsi_sidecar;
