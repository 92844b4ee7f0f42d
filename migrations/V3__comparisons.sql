CREATE TABLE lsi_meta.comparisons (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at timestamptz NOT NULL DEFAULT now(),
    run_by name NOT NULL DEFAULT current_user,
    table_name text NOT NULL,
    summary text NOT NULL,
    result jsonb NOT NULL
);
COMMENT ON TABLE lsi_meta.comparisons IS 'The runs of lsi compare in this database; result is what --json writes';
