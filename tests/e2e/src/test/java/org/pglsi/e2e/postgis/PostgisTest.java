package org.pglsi.e2e.postgis;

import java.util.Locale;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Sandbox;

/**
 * Gives a test class a session and a schema in a database that all such classes share, because
 * PostGIS is slow to create. PostGIS lies in a schema of its own, whose name needs quotes.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class PostgisTest {
  protected static final String POSTGIS = "\"Post GIS\"";

  private static Database shared;

  protected Database db;

  private static synchronized Database newSession() {
    if (shared == null) {
      try (Database database = Sandbox.shared().newDatabase()) {
        database.execute(
            "CREATE SCHEMA " + POSTGIS,
            "CREATE EXTENSION postgis SCHEMA " + POSTGIS,
            "CREATE EXTENSION lsi_postgis",
            // PostGIS's costs, and those of a disabled scan, would have every query compiled.
            "ALTER DATABASE " + database.name() + " SET jit = off");
        shared = database;
      }
    }
    return shared.newSession();
  }

  /** The schema in which the class's tables are created. */
  protected final String schema() {
    return getClass().getSimpleName().toLowerCase(Locale.ROOT);
  }

  @BeforeAll
  final void connect() {
    db = newSession();
    db.execute(
        "CREATE SCHEMA " + schema(), "SET search_path = " + schema() + ", public, " + POSTGIS);
  }

  @AfterAll
  final void disconnect() {
    if (db != null) {
      db.execute("ROLLBACK", "DROP SCHEMA " + schema() + " CASCADE");
      db.close();
    }
  }
}
