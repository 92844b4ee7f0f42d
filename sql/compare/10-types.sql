
-- The comparison's types. docs/compare.md gives the method. Only lsi_compare is for users; the objects
-- named lsi_compare_* are its parts.

CREATE TYPE @extschema@.lsi_compare_contender AS (
  index_name regclass,
  kind text,
  learned boolean,
  key text,        -- the indexed column or expression, as SQL
  key_type text,   -- point, geometry or geography
  orders boolean,  -- whether its operator class has a distance to order by
  predicate text,  -- a partial index's condition as SQL, else 'true'
  included text[], -- the INCLUDE columns, quoted and sorted
  size_bytes bigint,
  left_out text    -- why the index cannot take part, else NULL
);

-- All but key_type are SQL.
CREATE TYPE @extschema@.lsi_compare_dialect AS (
  key_type text, -- point, geometry or geography
  key text,
  location text, -- the key as a point
  probe text,    -- a select list that makes q from g(origin point, area box, radius float8)
  inside text,   -- whether the key lies in q's window
  distance text  -- from the key to q.origin
);

CREATE TYPE @extschema@.lsi_compare_workload AS (
  name text,       -- window, count, knn or heap
  n int,           -- the neighbours that span each window, or k
  rows_from text,  -- "FROM table WHERE predicate", as SQL
  dialect @extschema@.lsi_compare_dialect,
  included text[], -- the INCLUDE columns that all contenders have
  areas box[],     -- the windows, $1 in every statement; NULL for knn
  origins point[], -- a row's location for each query, $2 in every statement
  radii float8[]   -- the windows of geography, in metres around the origins; $3
);

CREATE TYPE @extschema@.lsi_compare_run AS (
  contender @extschema@.lsi_compare_contender,
  scan text,             -- as for lsi_compare_steer
  timed_statement text,
  answer_statement text,
  plan text,
  micros float8[],       -- per query, in each round so far
  pages float8,          -- per query, in the latest round
  agrees boolean,
  failed boolean,        -- it cannot be measured
  note text
);

CREATE TYPE @extschema@.lsi_comparison AS (
  workload text,
  n int,
  index_name regclass,
  kind text,
  micros numeric,
  times_gist numeric,
  pages numeric,
  size_bytes bigint,
  plan text,
  agrees boolean,
  queries int,
  compared_on text,
  note text
);
