package org.pglsi.example;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.sql.SQLException;
import java.util.List;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKTReader;
import org.pglsi.example.Cities.City;

/** Prints the towns in a window, in a polygon with a hole, and nearest to a point. */
public final class AroundParis {
  /** The region, less the city itself. */
  private static final String OUTSKIRTS =
      """
      POLYGON ((1.5 48.25, 3.25 48.25, 3.5 49, 2.5 49.5, 1.5 49, 1.5 48.25),
               (2.25 48.75, 2.5 48.75, 2.5 49, 2.25 49, 2.25 48.75))""";

  private AroundParis() {}

  public static void main(String[] arguments) throws SQLException, ParseException {
    if (arguments.length != 1) {
      System.err.println("Usage: java -jar example.jar jdbc:postgresql://HOST:PORT/DATABASE");
      System.err.println("PGUSER and PGPASSWORD give the role and its password.");
      System.exit(2);
    }
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(arguments[0]);
    config.setUsername(System.getenv("PGUSER"));
    config.setPassword(System.getenv("PGPASSWORD"));
    config.setMaximumPoolSize(4);

    try (HikariDataSource pool = new HikariDataSource(config)) {
      Cities cities = new Cities(pool);
      Geometry outskirts = new WKTReader().read(OUTSKIRTS);
      print("window", cities.inWindow(new Envelope(2, 3, 48, 49)));
      print("polygon", cities.coveredBy(outskirts));
      print("nearest", cities.nearest(new Coordinate(2.35, 48.85), 10));
    }
  }

  private static void print(String query, List<City> cities) {
    for (City city : cities) {
      System.out.println(query + "\t" + city.id() + "\t" + city.name() + "\t" + city.location());
    }
  }
}
