package org.pglsi.e2e.harness;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;

/** Gives a test class a fresh database with the extension, in the shared sandbox. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class DatabaseTest {
  protected Database db;

  @BeforeAll
  final void createDatabase() {
    db = Sandbox.shared().newDatabase();
  }

  @AfterAll
  final void disconnect() {
    if (db != null) {
      db.close();
    }
  }
}
