
-- The fence keeps lsi_index_status, which locks, away from other relations.
CREATE VIEW @extschema@.lsi_catalog AS
SELECT c.oid::regclass AS index_oid, i.indrelid::regclass AS table_oid, a.amname::text AS kind,
       c.relfilenode, i.indisvalid AS valid
FROM pg_class c
JOIN pg_am a ON a.oid = c.relam
JOIN pg_index i ON i.indexrelid = c.oid
WHERE c.relkind = 'i' AND a.amhandler = '@extschema@.lsi_handler(internal)'::regprocedure
OFFSET 0;

CREATE VIEW @extschema@.lsi_indexes AS
SELECT c.index_oid::text AS index_name, c.table_oid::text AS table_name, c.kind,
       replace(s.state, 'unfinished', 'needs_rebuild') AS state,
       s.entries, s.size_bytes, s.model_bytes, s.journal_entries, s.reason, c.index_oid
FROM @extschema@.lsi_catalog c, @extschema@.lsi_index_status(c.index_oid, true) s
WHERE s.state NOT IN ('busy', 'temporary');
