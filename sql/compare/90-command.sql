-- The comparison, part 7: what the lsi command asks for, to build indexes and to draw them.

-- The key to build on, as SQL: the named column, else the key of the table's spatial indexes, else
-- its column of points.
CREATE FUNCTION @extschema@.lsi_compare_key(source regclass, column_name text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
  columns text[] := ARRAY(
    SELECT quote_ident(attname) FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
    WHERE attrelid = source AND typname IN ('point', 'geometry', 'geography') ORDER BY attnum);
  keys text[] := ARRAY(
    SELECT DISTINCT c.key FROM unnest(@extschema@.lsi_compare_contenders(source)) c WHERE c.left_out IS NULL);
BEGIN
  IF column_name IS NOT NULL THEN
    keys := ARRAY(
      SELECT spelling
      FROM unnest(ARRAY[quote_ident(column_name), column_name, quote_ident(lower(column_name))])
           WITH ORDINALITY s(spelling, place)
      WHERE spelling = ANY (columns) ORDER BY place LIMIT 1);
  ELSIF keys = '{}' THEN
    keys := columns;
  END IF;
  IF keys = '{}' THEN
    RAISE undefined_column USING
      MESSAGE = format('table %s has no point, geometry or geography column%s', source,
                       ' named ' || quote_ident(column_name)),
      HINT = coalesce('Give --column one of: ' || nullif(array_to_string(columns, ', '), '') || '.',
                      format('Create one index on an expression, such as CREATE INDEX ON %s USING gist '
                             '(point(x, y)), and the others are built like it.', source));
  ELSIF cardinality(keys) > 1 THEN
    RAISE ambiguous_column USING
      MESSAGE = format('table %s has several keys to build on: %s', source, array_to_string(keys, ', ')),
      HINT = 'Choose a column with --column.';
  END IF;
  RETURN keys[1];
END $$;

-- The statements that give a key a GiST index and one of each learned kind. They include what its
-- first index includes, or else the integer primary key, so that like is compared with like. They
-- are written for the confined search path.
CREATE FUNCTION @extschema@.lsi_compare_missing(source regclass, column_name text)
RETURNS TABLE (kind text, index_name text, statement text)
LANGUAGE plpgsql AS $$
DECLARE
  relation pg_catalog.pg_class;
  chosen pg_catalog.text;
  present @extschema@.lsi_compare_contender[];
  included pg_catalog.text;
  stem pg_catalog.text;
  name pg_catalog.text;
BEGIN
-- @include compare/entry.sql
  SELECT * INTO relation FROM pg_class WHERE oid = source;
  IF relation.relkind NOT IN ('r', 'm') THEN
    PERFORM @extschema@.lsi_compare_check_table(source);
  END IF;
  chosen := @extschema@.lsi_compare_key(source, column_name);
  present := ARRAY(SELECT c FROM unnest(@extschema@.lsi_compare_contenders(source)) c
                   WHERE c.key = chosen AND c.predicate = 'true' AND c.left_out IS NULL);
  SELECT string_agg(quote_ident(a.attname), ', ' ORDER BY a.attnum) INTO included
  FROM pg_attribute a
  WHERE a.attrelid = source AND a.attlen > 0 AND CASE
    WHEN cardinality(present) > 0 THEN quote_ident(a.attname) = ANY (present[1].included)
    ELSE a.atttypid = ANY ('{int2,int4,int8}'::regtype[]) AND EXISTS (
      SELECT FROM pg_constraint WHERE conrelid = source AND contype = 'p' AND conkey = ARRAY[a.attnum])
  END;
  stem := relation.relname;
  WHILE octet_length(stem) > 50 LOOP
    stem := left(stem, -1);
  END LOOP;
  FOR kind IN
    SELECT amname FROM pg_am
    WHERE (amname = 'gist' OR amhandler = $name$@extschema@.lsi_handler(internal)$name$::regprocedure)
      AND amname NOT IN (SELECT c.kind FROM unnest(present) c)
    ORDER BY oid
  LOOP
    IF NOT pg_has_role(relation.relowner, 'USAGE') THEN
      RAISE insufficient_privilege USING
        MESSAGE = format('only the owner of table %s may build indexes on it', source),
        HINT = format('Connect as %s, or compare without --build.', relation.relowner::regrole);
    END IF;
    name := stem || '_' || kind;
    FOR attempt IN 2..9999 LOOP
      index_name := format('%s.%I', relation.relnamespace::regnamespace, name);
      EXIT WHEN to_regclass(index_name) IS NULL;
      name := format('%s_%s_%s', stem, kind, attempt);
    END LOOP;
    statement := format('CREATE INDEX %I ON %s USING %I ((%s))%s',
                        name, source, kind, chosen, ' INCLUDE (' || included || ')');
    RETURN NEXT;
  END LOOP;
  PERFORM @extschema@.lsi_compare_unconfine();
END $$;

-- The locations of up to n of the rows that an index holds.
CREATE FUNCTION @extschema@.lsi_compare_sample(index_name regclass, n int) RETURNS TABLE (x float8, y float8)
LANGUAGE plpgsql AS $$
BEGIN
-- @include compare/entry.sql
  RETURN QUERY SELECT DISTINCT p[0], p[1]
  FROM pg_index i,
       unnest(@extschema@.lsi_compare_contenders(i.indrelid::regclass)) c,
       format('FROM ONLY %s AS t WHERE (%s)', i.indrelid::regclass, c.predicate) rows_from,
       unnest(CASE WHEN c.index_name = $1 THEN @extschema@.lsi_compare_origins(
         rows_from, (@extschema@.lsi_compare_dialect_of(c, rows_from)).location, $2, 1) END) p
  WHERE i.indexrelid = $1;
  PERFORM @extschema@.lsi_compare_unconfine();
END $$;
