package org.pglsi.cli.connect;

import java.sql.Connection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** psql's connection options, for a command to take in with {@code @Mixin}. */
public final class ConnectionOptions {
  @Option(
      names = "--url",
      paramLabel = "URL",
      description = "postgresql://USER@HOST:PORT/DATABASE, or a JDBC URL.")
  @Nullable String url;

  @Option(
      names = {"-h", "--host"},
      paramLabel = "HOST",
      description = "Server host or socket directory (PGHOST).")
  @Nullable String host;

  @Option(
      names = {"-p", "--port"},
      paramLabel = "PORT",
      description = "Server port (PGPORT).")
  @Nullable String port;

  @Option(
      names = {"-U", "--username"},
      paramLabel = "USER",
      description = "Role to connect as (PGUSER).")
  @Nullable String user;

  @Option(
      names = {"-d", "--dbname"},
      paramLabel = "DATABASE",
      description = "Database (PGDATABASE).")
  @Nullable String database;

  /** Opens a connection, or throws a {@code CommandException} that says why it could not. */
  public Connection connect() {
    return settings().connect();
  }

  /** The options, completed from the environment. */
  public ConnectionSettings settings() {
    Map<String, String> given = new HashMap<>();
    if (url != null) {
      given.putAll(ConnectionUrl.parse(url));
    }
    put(given, "host", host);
    put(given, "port", port);
    put(given, "user", user);
    put(given, "dbname", database);
    return ConnectionSettings.resolve(given, System.getenv());
  }

  private static void put(Map<String, String> given, String keyword, @Nullable String value) {
    if (value != null) {
      given.put(keyword, value);
    }
  }
}
