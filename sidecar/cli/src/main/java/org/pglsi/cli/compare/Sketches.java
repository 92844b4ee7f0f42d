package org.pglsi.cli.compare;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** What the learned indexes of one subject learned, and a sample of the rows to draw it over. */
record Sketches(List<Point> sample, List<Sketch> sketches, List<String> failures) {
  private static final int SAMPLE_ROWS = 16_000;

  record Point(double x, double y) {}

  /** A row of {@code lsi_sketch}. A circle is given by the box around it. */
  record Figure(
      String part, int level, int group, int pieces, boolean round, Point low, Point high) {}

  record Sketch(Comparison.Index index, List<Figure> figures) {}

  /** An index that cannot be drawn does not cost the run its figures. */
  static Sketches read(Session session, List<Standing> standings) throws SQLException {
    Sketches all = new Sketches(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (Standing standing : standings) {
      Comparison.Index index = standing.index();
      SQLException failure =
          index.learned() ? session.attempt(() -> all.add(session, index)) : null;
      if (failure != null) {
        all.failures.add(index.indexName() + " is not drawn: " + Session.explain(failure));
      }
    }
    return all;
  }

  private void add(Session session, Comparison.Index index) throws SQLException {
    if (sample.isEmpty()) {
      sample.addAll(
          session
              .sql()
              .rows(
                  "SELECT * FROM "
                      + session.function(
                          "lsi_compare_sample(?::pg_catalog.text::pg_catalog.regclass, ?)"),
                  row -> new Point(row.getDouble(1), row.getDouble(2)),
                  index.indexName(),
                  SAMPLE_ROWS));
    }
    List<Figure> figures =
        session
            .sql()
            .rows(
                "SELECT part, level, group_number, pieces, disc IS NOT NULL, coalesce(pg_catalog.radius(disc), 0),"
                    + " low[0], low[1], high[0], high[1] FROM "
                    + session.function("lsi_sketch(?::pg_catalog.text::pg_catalog.regclass)")
                    + ", coalesce(area[1], pg_catalog.center(disc)) low, coalesce(area[0], pg_catalog.center(disc)) high",
                row -> {
                  double radius = row.getDouble(6);
                  return new Figure(
                      row.getString(1),
                      row.getInt(2),
                      row.getInt(3),
                      row.getInt(4),
                      row.getBoolean(5),
                      new Point(row.getDouble(7) - radius, row.getDouble(8) - radius),
                      new Point(row.getDouble(9) + radius, row.getDouble(10) + radius));
                },
                index.indexName());
    sketches.add(new Sketch(index, figures));
  }
}
