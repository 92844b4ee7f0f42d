-- The comparison, part 2: how its queries are written for each type of key. PostGIS is named only
-- in strings, and by its schema, so it may be absent or off the search path.

-- The dialect of a contender's key; NULL if rows_from holds a geometry that is no point.
CREATE FUNCTION @extschema@.lsi_compare_dialect_of(contender @extschema@.lsi_compare_contender, rows_from text)
RETURNS @extschema@.lsi_compare_dialect
LANGUAGE plpgsql AS $$
DECLARE
  key text := format('(%s)', contender.key);
  postgis regnamespace := (SELECT extnamespace FROM pg_extension WHERE extname = 'postgis');
  shape text;
  only_points boolean;
  srid int;
  dialect @extschema@.lsi_compare_dialect;
BEGIN
  dialect.key_type := contender.key_type;
  dialect.key := key;
  IF contender.key_type = 'point' THEN
    dialect.location := key;
    dialect.probe := 'g.origin, g.area';
    dialect.inside := key || ' <@ q.area';
    dialect.distance := key || ' <-> q.origin';
    RETURN dialect;
  END IF;

  -- The cast is for a domain, on which anyone could define a closer operator than PostGIS's.
  key := format('%s::%s.%I', key, postgis, contender.key_type);
  shape := format('%s::%s.geometry', key, postgis);
  EXECUTE format($sql$SELECT bool_and(%1$s.ST_GeometryType(%2$s) = 'ST_Point'), max(%1$s.ST_SRID(%2$s)) %3$s$sql$,
                 postgis, shape, rows_from)
    INTO only_points, srid;
  IF NOT only_points THEN
    RETURN NULL;
  END IF;
  -- The CASE protects ST_X from the rows that a partial index's condition has yet to reject.
  dialect.location := format(
    $sql$(CASE %1$s.ST_GeometryType(%2$s) WHEN 'ST_Point' THEN point(%1$s.ST_X(%2$s), %1$s.ST_Y(%2$s)) END)$sql$,
    postgis, shape);
  dialect.probe := format(
    '%1$s.ST_SetSRID(%1$s.ST_MakePoint(g.origin[0], g.origin[1]), %2$s)::%1$s.%3$I AS origin, g.radius,
     %1$s.ST_MakeEnvelope((g.area[1])[0], (g.area[1])[1], (g.area[0])[0], (g.area[0])[1], %2$s) AS area',
    postgis, coalesce(srid, 0), contender.key_type);
  dialect.inside := format(
    CASE contender.key_type
      WHEN 'geometry' THEN '%2$s OPERATOR(%1$s.&&) q.area'
      -- On the sphere, as <-> is, which measured the radius.
      ELSE '%1$s.ST_DWithin(%2$s, q.origin, q.radius, false)'
    END, postgis, key);
  dialect.distance := format('%s OPERATOR(%s.<->) q.origin', key, postgis);
  RETURN dialect;
END $$;
