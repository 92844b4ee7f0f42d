-- Flyway has created the schema, and keeps its history there.
COMMENT ON SCHEMA lsi_meta IS 'pg-lsi''s own tables, managed by lsi install';
REVOKE ALL ON SCHEMA lsi_meta FROM PUBLIC;
