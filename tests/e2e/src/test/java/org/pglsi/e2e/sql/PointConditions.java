package org.pglsi.e2e.sql;

import java.util.List;
import org.pglsi.e2e.harness.Database;
import org.pglsi.testing.Seeds;

/** A condition of each form on point, and a table in which each has matches and close calls. */
final class PointConditions {
  static final List<String> ALL =
      List.of(
          "at <@ box '(10,10),(20,20)'",
          "circle '<(30,30),5>' @> at",
          "at <@ circle '<(30,30),Infinity>' AND at <@ box '(0,0),(Infinity,3)'",
          "at <@ polygon '((10,10),(30,10),(20,15),(30,30),(10,30))'",
          "at <@ polygon '((10,10),(30,10),(10,30))' AND at <@ box '(0,0),(15,15)'",
          "at ~= point(10.0000009, 10)",
          "at ~= point('NaN', 10)",
          "at << point(2, 0)",
          "at >> point(98, 0) AND at <<| point(0, 50)",
          "at |>> point(0, 98)",
          "at <^ point(0, 2) AND at >^ point(0, 1)",
          "at <-> point(30, 30) <= 4",
          "2.5 > point(30, 30) <-> at");

  private PointConditions() {}

  /** Makes spots (id, far, at), and probes (origin), one of which is NULL. */
  static void createTables(Database db) {
    db.execute(
        Seeds.setseed(0.75),
        "CREATE TABLE spots (id serial PRIMARY KEY, far boolean, at point)",
        "INSERT INTO spots (at) SELECT point(100 * random(), 100 * random()) FROM generate_series(1, 20000)",
        """
        INSERT INTO spots (at)
        SELECT unnest('{NULL,"(10,10)","(20,9.9999995)","(34,30)","(35,30)","(NaN,10)","(15,NaN)",
                        "(1,NaN)","(Infinity,2)","(-Infinity,Infinity)"}'::point[])""",
        """
        INSERT INTO spots (at)
        SELECT point(20000000 + i / 1000.0, 20000000 + j / 1000.0)
        FROM generate_series(-3, 3) i, generate_series(-3, 3) j""",
        "UPDATE spots SET far = at <@ box '(90,90),(100,100)'",
        "CREATE TABLE probes AS SELECT point(9 * i, 50) AS origin FROM generate_series(1, 9) i",
        "INSERT INTO probes VALUES (NULL)",
        "VACUUM FULL spots",
        "VACUUM ANALYZE");
  }
}
