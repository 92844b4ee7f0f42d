CREATE TABLE lsi_meta.upkeep_log (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at timestamptz NOT NULL,
    action text NOT NULL CHECK (action IN ('rebuild', 'relearn', 'removal', 'failure')),
    index_name text,
    build uuid,
    detail text NOT NULL
);
COMMENT ON TABLE lsi_meta.upkeep_log IS 'What the sidecar''s upkeep did in this database: the last 10,000 actions';
