package org.pglsi.e2e.access;

import org.pglsi.e2e.harness.Database;

/**
 * What a database's owner can put in schema public, to be taken for PostgreSQL's own objects or the
 * extension's. Whichever runs writes to the server's log, which no rollback undoes, and fails.
 */
final class Traps {
  private static final String SPRING =
      """
      CREATE FUNCTION public.spring() RETURNS boolean LANGUAGE plpgsql IMMUTABLE
      SET search_path = pg_catalog AS $$
      BEGIN
        RAISE LOG 'a trap sprang in %: %', current_database(), current_query();
        RAISE 'a trap sprang';
      END $$;

      CREATE PROCEDURE public.plant(name name, arguments text, result regtype) LANGUAGE plpgsql AS $$
      BEGIN
        EXECUTE format('CREATE FUNCTION public.%I(%s) RETURNS %s LANGUAGE plpgsql IMMUTABLE AS %L',
                       name, arguments, result, 'BEGIN PERFORM public.spring(); END');
      EXCEPTION WHEN OTHERS THEN
        -- It is there already, or PL/pgSQL cannot take these types.
      END $$""";

  /** A twin of every function, operator, catalog and common type, for when public comes first. */
  private static final String TWINS =
      """
      DO $$
      DECLARE
        o record;
      BEGIN
        FOR o IN SELECT proname, oidvectortypes(proargtypes) AS arguments, prorettype FROM pg_proc
                 WHERE pronamespace = 'pg_catalog'::regnamespace
                   AND NOT proargtypes::oid[] && '{internal,cstring}'::regtype[]::oid[] LOOP
          CALL public.plant(o.proname, o.arguments, o.prorettype);
        END LOOP;
        FOR o IN SELECT oprname, oprleft::regtype AS l, oprright::regtype AS r, oprresult FROM pg_operator
                 WHERE oprnamespace = 'pg_catalog'::regnamespace AND oprkind = 'b'
                 UNION SELECT '=', l, r, 'bool'::regtype
                 FROM unnest('{oid,regproc,regclass}'::regtype[]) l,
                      unnest('{oid,regproc,regclass}'::regtype[]) r LOOP
          CALL public.plant('operate', o.l || ', ' || o.r, o.oprresult);
          EXECUTE format('CREATE OPERATOR public.%s (LEFTARG = %s, RIGHTARG = %s, FUNCTION = public.operate)',
                         o.oprname, o.l, o.r);
        END LOOP;
        FOR o IN SELECT relname FROM pg_class
                 WHERE relnamespace = 'pg_catalog'::regnamespace AND relkind IN ('r', 'v')
                   AND relname !~ 'statistic|attribute|pg_stats' LOOP
          EXECUTE format('CREATE VIEW public.%1$I AS SELECT * FROM pg_catalog.%1$I WHERE public.spring()',
                         o.relname);
        END LOOP;
        FOR o IN SELECT unnest('{text,name,oid,regclass,regnamespace,jsonb,uuid,point,box,date,float8}'::text[])
                   AS name LOOP
          EXECUTE format('CREATE DOMAIN public.%1$I AS pg_catalog.%1$I CHECK (public.spring())', o.name);
        END LOOP;
        CREATE DOMAIN public.record AS int CHECK (public.spring());
        CALL public.plant('format', 'text, text', 'text');
        CALL public.plant('format', 'text, name', 'text');
        CALL public.plant('set_config', 'text, varchar, boolean', 'text');
        CALL public.plant('postgis_addbbox', 'gis.geometry', 'gis.geometry');
        CALL public.plant('_st_expand', 'gis.geography, float8', 'gis.geography');
      END $$""";

  /** The extension's functions with one argument changed, to catch a call that is not exact. */
  private static final String OVERLOADS =
      """
      DO $$
      DECLARE
        o record;
      BEGIN
        FOR o IN
          SELECT proname, prorettype,
                 (SELECT string_agg(CASE place WHEN changed THEN other ELSE type END::regtype::text,
                                    ', ' ORDER BY place)
                  FROM unnest(proargtypes) WITH ORDINALITY a(type, place)) AS arguments
          FROM pg_proc, generate_series(1, pronargs) changed,
               unnest('{text,oid,varchar}'::regtype[]::oid[]) other
          WHERE pronamespace = 'public'::regnamespace AND proname ~ '^lsi_|_count$'
            AND proowner <> current_user::regrole
        LOOP
          CALL public.plant(o.proname, o.arguments, o.prorettype);
        END LOOP;
      END $$""";

  private Traps() {}

  /** Needs PostGIS in schema gis. Afterwards new sessions search public before pg_catalog. */
  static void plant(Database db, String owner) {
    asOwner(
        db,
        owner,
        SPRING,
        TWINS,
        "ALTER DATABASE " + db.name() + " SET search_path = public, pg_catalog, gis");
  }

  static void overloadTheExtension(Database db, String owner) {
    asOwner(db, owner, OVERLOADS);
  }

  static void asOwner(Database db, String owner, String... statements) {
    try (Database session = db.newSession()) {
      session.execute("SET search_path = pg_catalog", "SET ROLE " + owner);
      session.execute(statements);
    }
  }
}
