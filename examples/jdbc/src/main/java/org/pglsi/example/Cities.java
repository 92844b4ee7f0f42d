package org.pglsi.example;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.sql.DataSource;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.Point;
import org.locationtech.jts.geom.prep.PreparedGeometry;
import org.locationtech.jts.geom.prep.PreparedGeometryFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Spatial queries on the table {@code cities (id, name, location point)} and its LISA index. */
public final class Cities {
  /** A row of the table. */
  public record City(long id, String name, Point location) {}

  private static final Logger LOG = LoggerFactory.getLogger(Cities.class);
  private static final GeometryFactory GEOMETRY = new GeometryFactory();

  /** The sidecar is unreachable; the index needs a rebuild. The connection stays good. */
  private static final Set<String> INDEX_UNAVAILABLE = Set.of("HV00N", "55000");

  private static final String SNAPSHOT_TOO_EARLY = "40001";

  private final DataSource pool;

  public Cities(DataSource pool) {
    this.pool = pool;
  }

  /** The cities in a window, edges included. The planner chooses the index. */
  public List<City> inWindow(Envelope window) throws SQLException {
    return query(
        """
        SELECT id, name, location[0], location[1] FROM cities
        WHERE location <@ box(point(?, ?), point(?, ?))""",
        window.getMinX(),
        window.getMinY(),
        window.getMaxX(),
        window.getMaxY());
  }

  /** The k nearest cities, nearest first. */
  public List<City> nearest(Coordinate origin, int k) throws SQLException {
    return query(
        """
        SELECT id, name, location[0], location[1] FROM cities
        WHERE location IS NOT NULL ORDER BY location <-> point(?, ?) LIMIT ?""",
        origin.x,
        origin.y,
        k);
  }

  /** The cities that a polygon or multipolygon covers. */
  public List<City> coveredBy(Geometry area) throws SQLException {
    try {
      return query(
          "SELECT id, c.name, w.x, w.y FROM lisa_within('cities', ?) w JOIN cities c USING (id)",
          area.toText());
    } catch (SQLException e) {
      if (!isIndexUnavailable(e)) {
        throw e;
      }
      // A function needs its index. Plain SQL does not, so it stands in until the index is back.
      LOG.warn("Answering without the index, after SQLSTATE {}", e.getSQLState());
      PreparedGeometry outline = PreparedGeometryFactory.prepare(area);
      return inWindow(area.getEnvelopeInternal()).stream()
          .filter(city -> outline.covers(city.location()))
          .toList();
    }
  }

  /**
   * Tries twice. The second try has a new snapshot, and plain SQL is planned again without an index
   * that has failed. Inside a transaction of your own, repeat the whole transaction instead.
   */
  private List<City> query(String sql, Object... parameters) throws SQLException {
    // On one connection, because each session keeps its own plans.
    try (Connection connection = pool.getConnection();
        PreparedStatement statement = connection.prepareStatement(sql)) {
      for (int i = 0; i < parameters.length; i++) {
        statement.setObject(i + 1, parameters[i]);
      }
      try {
        return read(statement);
      } catch (SQLException e) {
        if (isIndexUnavailable(e) || SNAPSHOT_TOO_EARLY.equals(e.getSQLState())) {
          return read(statement);
        }
        throw e;
      }
    }
  }

  private static List<City> read(PreparedStatement statement) throws SQLException {
    try (ResultSet rows = statement.executeQuery()) {
      List<City> cities = new ArrayList<>();
      while (rows.next()) {
        Point location = GEOMETRY.createPoint(new Coordinate(rows.getDouble(3), rows.getDouble(4)));
        cities.add(new City(rows.getLong(1), rows.getString(2), location));
      }
      return cities;
    }
  }

  private static boolean isIndexUnavailable(SQLException e) {
    return e.getSQLState() != null && INDEX_UNAVAILABLE.contains(e.getSQLState());
  }
}
