-- Flyway runs this at every `lsi install`. PostgreSQL keeps the extension's version itself.

-- Flyway puts its own schema first; the extension goes where a plain CREATE EXTENSION would put it.
SET LOCAL search_path TO DEFAULT;
CREATE EXTENSION IF NOT EXISTS lsi;

-- The database's owner chooses that path, so nothing else runs on it.
SET LOCAL search_path = pg_catalog, pg_temp;

ALTER EXTENSION lsi UPDATE;

DO $$
BEGIN
    IF EXISTS (SELECT FROM pg_catalog.pg_extension WHERE extname = 'lsi_postgis') THEN
        ALTER EXTENSION lsi_postgis UPDATE;
    END IF;
END
$$;
