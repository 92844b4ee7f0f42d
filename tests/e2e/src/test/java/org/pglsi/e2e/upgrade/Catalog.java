package org.pglsi.e2e.upgrade;

import java.util.List;
import org.pglsi.e2e.harness.Database;

/** What the two extensions put into a database's catalog, as lines of text without any OID. */
final class Catalog {
  /** Starts at the extensions, and follows pg_depend to their members and the members' parts. */
  private static final String QUERY =
      """
      WITH RECURSIVE ours (class, id) AS (
        SELECT tableoid, oid FROM pg_extension WHERE extname IN ('lsi', 'lsi_postgis')
        UNION
        SELECT classid, objid FROM ours JOIN pg_depend ON (refclassid, refobjid) = (class, id)
        WHERE deptype IN ('e', 'i', 'a')
      ), facts (class, id, fact) AS (
        SELECT tableoid, oid, concat_ws(' ', extversion, extnamespace::regnamespace, extrelocatable)
        FROM pg_extension
        UNION ALL
        SELECT tableoid, oid, concat_ws(' ', pg_get_functiondef(oid), proacl, proowner::regrole)
        FROM pg_proc WHERE (tableoid, oid) IN (TABLE ours)
        UNION ALL
        SELECT tableoid, oid,
               concat_ws(' ', relkind, pg_get_viewdef(oid), reloptions, relacl, relowner::regrole)
        FROM pg_class WHERE (tableoid, oid) IN (TABLE ours)
        UNION ALL
        SELECT 'pg_class'::regclass, attrelid,
               concat_ws(' ', attnum, attname, format_type(atttypid, atttypmod),
                         attcollation::regcollation, attacl)
        FROM pg_attribute
        UNION ALL
        SELECT tableoid, oid, concat_ws(' ', typtype, typacl) FROM pg_type
        UNION ALL
        SELECT tableoid, oid, concat_ws(' ', oprcode, oprrest, oprjoin, oprcanmerge, oprcanhash,
                                        oprcom::regoperator, oprnegate::regoperator)
        FROM pg_operator
        UNION ALL
        SELECT tableoid, oid, concat_ws(' ', amtype, amhandler) FROM pg_am
        UNION ALL
        SELECT tableoid, oid, concat_ws(' ', opcintype::regtype, opckeytype::regtype, opcdefault)
        FROM pg_opclass
        UNION ALL
        SELECT a.tableoid, a.oid, concat_ws(' ', amoppurpose, opfname)
        FROM pg_amop a LEFT JOIN pg_opfamily f ON f.oid = amopsortfamily
        UNION ALL
        SELECT tableoid, oid,
               concat_ws(' ', fdwhandler::regproc, fdwvalidator::regproc, fdwoptions, fdwacl)
        FROM pg_foreign_data_wrapper
        UNION ALL
        SELECT tableoid, oid, concat_ws(' ', srvoptions, srvacl) FROM pg_foreign_server
        UNION ALL
        SELECT classoid, objoid, concat_ws(' ', 'comment', objsubid, description) FROM pg_description
        UNION ALL
        SELECT classoid, objoid, concat_ws(' ', 'initial rights', objsubid, initprivs)
        FROM pg_init_privs
        UNION ALL
        SELECT classid, objid,
               concat_ws(' ', 'depends', deptype, pg_describe_object(refclassid, refobjid, refobjsubid))
        FROM pg_depend WHERE (classid, objid) IN (TABLE ours)
      )
      SELECT pg_describe_object(class, id, 0) || ': ' || fact
      FROM ours JOIN facts USING (class, id) ORDER BY 1
      """;

  private Catalog() {}

  static List<String> of(Database db) {
    try (Database session = db.newSession()) {
      session.execute("SET search_path = ''", "SET jit = off");
      return session.rows(QUERY);
    }
  }
}
