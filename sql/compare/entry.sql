  -- Our functions call each other by the schema's first name, which its owner can give to another.
  IF NOT EXISTS (
    SELECT FROM pg_catalog.pg_extension
    WHERE extname OPERATOR(pg_catalog.=) 'lsi'
      AND extnamespace OPERATOR(pg_catalog.=) pg_catalog.to_regnamespace($name$@extschema@$name$))
  THEN
    RAISE invalid_schema_name USING
      MESSAGE = 'the schema of extension lsi has been renamed',
      HINT = $hint$Give it the name @extschema@ again.$hint$;
  END IF;
  PERFORM @extschema@.lsi_compare_confine();
