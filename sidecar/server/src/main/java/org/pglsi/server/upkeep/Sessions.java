package org.pglsi.server.upkeep;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.pglsi.server.jdbc.Sql;

/**
 * Upkeep's JDBC sessions, which must never block dropping, renaming or copying a database. Each is
 * a pool of one, because a larger pool cannot be closed while it waits to add a connection to a
 * locked database.
 */
final class Sessions implements AutoCloseable {
  /** The SQLSTATE of work that was refused or cut short to let go of its database. */
  static final String LEFT = "55006";

  /** The usual lock timeout. Waiting longer for one index's lock would hold up the others. */
  private static final String LOCK_TIMEOUT = "200ms";

  /**
   * Overrides what a database's owner may have set. The extension recognizes upkeep's sessions by
   * their application name. The connection check ends a statement soon after its session was closed
   * or the sidecar killed. Not every server has the last two settings.
   */
  private static final String SET_UP =
      """
      SET statement_timeout = 0; SET default_transaction_read_only = off; SET role = none;
      SET search_path = pg_catalog, pg_temp; SET application_name = 'lsi upkeep';
      SET default_transaction_isolation = 'read committed'; SET synchronous_commit = local;
      SET idle_session_timeout = 0; SET exit_on_error = off; SET jit = off;
      SET standard_conforming_strings = on; SET quote_all_identifiers = off;
      SET client_connection_check_interval = '250ms';
      SET lock_timeout = '%s';
      SELECT set_config(name, boot_val, false) FROM pg_settings
      WHERE name IN ('transaction_timeout', 'restrict_nonsystem_relation_kind')
      """
          .formatted(LOCK_TIMEOUT);

  private static final int MAX_IDLE = 8;
  private static final Duration LONGEST_IDLE = UpkeepSettings.LONGEST_POLL.plusSeconds(1);
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

  /** How long a session is kept. It is short, because a smart shutdown waits for every session. */
  private static final Duration LIFETIME = Duration.ofMinutes(1);

  /** Something to do in one database. */
  interface Work<T> {
    T run(Sql sql) throws SQLException, IOException;
  }

  private static final class Session {
    final String database;
    final HikariDataSource pool;
    boolean busy = true;
    long idleSince;

    Session(String database, HikariDataSource pool) {
      this.database = database;
      this.pool = pool;
    }
  }

  private final Function<String, DataSource> server;
  private final List<Session> sessions = new ArrayList<>();
  private Set<String> locked = Set.of();
  private boolean closed;

  Sessions(Function<String, DataSource> server) {
    this.server = server;
  }

  /** Runs work on a connection that nothing else uses meanwhile. */
  <T> T run(String database, Work<T> work) throws SQLException, IOException {
    Session session = takeIdle(database);
    if (session == null) {
      session = open(database);
    }
    boolean reusable = false;
    try (Connection connection = session.pool.getConnection()) {
      T result = work.run(new Sql(connection));
      reusable = true;
      return result;
    } catch (SQLException e) {
      throw session.pool.isClosed() ? left(database) : e;
    } finally {
      giveBack(session, reusable);
    }
  }

  /**
   * Runs a statement with a longer lock timeout. A failure discards the session with its setting.
   */
  static void withLockTimeout(Sql sql, Duration timeout, String statement) throws SQLException {
    sql.execute("SET lock_timeout = " + timeout.toMillis());
    sql.execute(statement);
    sql.execute("SET lock_timeout = '" + LOCK_TIMEOUT + "'");
  }

  static boolean hasLeft(Throwable failure) {
    return failure instanceof SQLException e && LEFT.equals(e.getSQLState());
  }

  /** Closes the sessions in these databases, even in mid-statement, and all long-idle sessions. */
  void leave(Set<String> lockedDatabases) {
    synchronized (this) {
      locked = lockedDatabases;
    }
    long now = System.nanoTime();
    end(
        session ->
            lockedDatabases.contains(session.database)
                || (!session.busy && now - session.idleSince > LONGEST_IDLE.toNanos()));
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    end(session -> true);
  }

  private synchronized @Nullable Session takeIdle(String database) throws SQLException {
    if (closed || locked.contains(database)) {
      throw left(database);
    }
    // Always the oldest session, so that a second one stays idle and is closed.
    for (Session session : sessions) {
      if (!session.busy && session.database.equals(database)) {
        session.busy = true;
        return session;
      }
    }
    return null;
  }

  private Session open(String database) throws SQLException {
    HikariConfig config = new HikariConfig();
    config.setPoolName("lsi-upkeep");
    config.setDataSource(server.apply(database));
    config.setMaximumPoolSize(1);
    config.setConnectionInitSql(SET_UP);
    config.setConnectionTimeout(CONNECT_TIMEOUT.toMillis());
    config.setMaxLifetime(LIFETIME.toMillis());
    Session session;
    try {
      session = new Session(database, new HikariDataSource(config));
    } catch (RuntimeException e) {
      throw e.getCause() instanceof SQLException cause ? cause : new SQLException(e);
    }
    synchronized (this) {
      if (!closed) {
        sessions.add(session);
        return session;
      }
    }
    session.pool.close();
    throw left(database);
  }

  private void giveBack(Session session, boolean reusable) {
    synchronized (this) {
      if (reusable && sessions.stream().filter(other -> !other.busy).count() < MAX_IDLE) {
        session.busy = false;
        session.idleSince = System.nanoTime();
        return;
      }
    }
    end(session::equals);
  }

  private void end(Predicate<Session> which) {
    List<Session> ending;
    synchronized (this) {
      ending = sessions.stream().filter(which).toList();
      sessions.removeAll(ending);
    }
    ending.forEach(session -> session.pool.close());
  }

  private static SQLException left(String database) {
    return new SQLException("upkeep has left database \"" + database + "\"", LEFT);
  }
}
