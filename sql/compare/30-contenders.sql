-- The comparison, part 1: which indexes of a table take part.

-- Every spatial index of a table: GiST first, then the other peers, then the learned ones. Its
-- names are bound when it is created, so it is safe on any search path.
CREATE FUNCTION @extschema@.lsi_compare_contenders(source regclass) RETURNS @extschema@.lsi_compare_contender[]
LANGUAGE sql
BEGIN ATOMIC
  SELECT array_agg(
    ROW(
      i.indexrelid,
      am.amname,
      own.state IS NOT NULL,
      pg_get_indexdef(i.indexrelid, 1, false),
      keys.types[1],
      keys.orders,
      coalesce(pg_get_expr(i.indpred, i.indrelid), 'true'),
      ARRAY(SELECT pg_get_indexdef(i.indexrelid, place, false)
            FROM generate_series(i.indnkeyatts + 1, i.indnatts) place ORDER BY 1),
      coalesce(own.size_bytes, pg_relation_size(i.indexrelid)),
      CASE
        WHEN keys.types NOT IN ('{point}', '{geometry}', '{geography}') THEN
          format('its key is (%s), not one point', array_to_string(keys.types, ', '))
        WHEN keys.types <> '{point}' AND NOT keys.overlaps THEN 'its operator class lacks PostGIS''s &&'
        WHEN NOT i.indisvalid THEN 'it is invalid; REINDEX it'
        WHEN own.state = 'unreachable' THEN 'the sidecar is unreachable; start it with "lsi serve"'
        WHEN own.state <> 'ready' THEN format('its state is %s; REINDEX it', own.state)
      END
    )::@extschema@.lsi_compare_contender
    ORDER BY am.amname <> 'gist', own.state IS NOT NULL, am.amname, c.relname)
  FROM pg_index i
  JOIN pg_class c ON c.oid = i.indexrelid
  JOIN pg_am am ON am.oid = c.relam
  -- The fence keeps the function away from other kinds of index, and from other tables.
  LEFT JOIN LATERAL (
    SELECT * FROM @extschema@.lsi_index_status(i.indexrelid::regclass, true)
    WHERE i.indrelid = $1 AND am.amhandler = $name$@extschema@.lsi_handler(internal)$name$::regprocedure
    OFFSET 0) own ON true
  CROSS JOIN LATERAL (
    SELECT array_agg(t.typname::text ORDER BY k.place) AS types,
           bool_and(EXISTS (SELECT FROM pg_amop WHERE amopfamily = o.opcfamily AND amoppurpose = 'o')) AS orders,
           bool_and(EXISTS (SELECT FROM pg_amop a
                            JOIN pg_operator op ON op.oid = a.amopopr
                            JOIN pg_extension e ON e.extnamespace = op.oprnamespace
                            WHERE a.amopfamily = o.opcfamily AND op.oprname = '&&' AND e.extname = 'postgis')
                   ) AS overlaps
    FROM unnest(i.indclass::oid[]) WITH ORDINALITY k(class, place)
    JOIN pg_opclass o ON o.oid = k.class
    JOIN pg_type t ON t.oid = o.opcintype) keys
  WHERE i.indrelid = $1
    AND (own.state IS NOT NULL
         OR keys.types && '{point,box,polygon,circle,cube,geometry,geography}');
END;

-- Raises an error for a relation that cannot be compared, and warns of one that would mislead.
CREATE FUNCTION @extschema@.lsi_compare_check_table(source regclass) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  relation pg_class;
  pages bigint := pg_relation_size(source) / current_setting('block_size')::int;
BEGIN
  SELECT * INTO relation FROM pg_class WHERE oid = source;
  IF relation.relkind = 'p' THEN
    RAISE wrong_object_type USING
      MESSAGE = format('%s is a partitioned table', source),
      HINT = 'Compare one of its partitions.';
  ELSIF NOT FOUND OR relation.relkind NOT IN ('r', 'm') THEN
    RAISE wrong_object_type USING
      MESSAGE = format('%s is not a table or materialized view', source),
      HINT = 'Name the table that holds the points.';
  ELSIF NOT has_table_privilege(source, 'SELECT') THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('permission denied for table %s', source),
      HINT = 'The comparison needs SELECT on the whole table.';
  ELSIF row_security_active(source) THEN
    RAISE feature_not_supported USING
      MESSAGE = format('row-level security is active on table %s', source),
      DETAIL = 'Under a policy PostgreSQL does not answer window queries from an index.',
      HINT = 'Compare as a role that is exempt from the policies.';
  ELSIF relation.relallvisible < 0.9 * pages THEN
    RAISE WARNING USING
      MESSAGE = format('table %s needs a vacuum: %s of its %s pages are known to be all-visible',
                       source, relation.relallvisible, pages),
      DETAIL = 'Every index has to visit the heap for the other pages, which hides the differences.',
      HINT = format('Run VACUUM ANALYZE %s and compare again.', source);
  END IF;
END $$;

-- Checks the table, and returns its spatial indexes, of which it must have one.
CREATE FUNCTION @extschema@.lsi_compare_begin(source regclass) RETURNS @extschema@.lsi_compare_contender[]
LANGUAGE plpgsql AS $$
DECLARE
  contenders @extschema@.lsi_compare_contender[];
BEGIN
  PERFORM @extschema@.lsi_compare_check_table(source);
  PERFORM @extschema@.lsi_compare_check_expressions(source);
  -- Loads the library, whose planner hook obeys lsi.only_index.
  PERFORM @extschema@.lsi_pages_read();
  contenders := @extschema@.lsi_compare_contenders(source);
  IF contenders IS NULL THEN
    RAISE undefined_object USING
      MESSAGE = format('table %s has no spatial index', source),
      HINT = format('Create some to compare, such as CREATE INDEX ON %1$s USING lisa (%2$I) '
                    'and CREATE INDEX ON %1$s USING gist (%2$I), or run lsi compare with --build.', source,
                    coalesce((SELECT min(attname::text) FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
                              WHERE attrelid = source AND typname IN ('point', 'geometry', 'geography')),
                             'point_column'));
  END IF;
  RETURN contenders;
END $$;

-- Indexes are compared with those of the same subject.
CREATE FUNCTION @extschema@.lsi_compare_subject(key text, predicate text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT $1 || coalesce(' WHERE ' || nullif($2, 'true'), '')
$$;
