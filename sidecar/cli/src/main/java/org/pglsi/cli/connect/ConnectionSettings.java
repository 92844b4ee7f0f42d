package org.pglsi.cli.connect;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.io.IOException;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.error.CommandException;
import org.postgresql.PGProperty;
import org.postgresql.ds.PGSimpleDataSource;
import org.postgresql.jdbcurlresolver.PgServiceConfParser;
import org.postgresql.util.PSQLException;

/** Where and as whom to connect, by libpq's rules: options, service file, environment, defaults. */
public final class ConnectionSettings {
  private static final Map<String, String> VARIABLES =
      Map.ofEntries(
          Map.entry("host", "PGHOST"),
          Map.entry("port", "PGPORT"),
          Map.entry("user", "PGUSER"),
          Map.entry("dbname", "PGDATABASE"),
          Map.entry("password", "PGPASSWORD"),
          Map.entry("passfile", "PGPASSFILE"),
          Map.entry("options", "PGOPTIONS"),
          Map.entry("application_name", "PGAPPNAME"),
          Map.entry("connect_timeout", "PGCONNECT_TIMEOUT"),
          Map.entry("channel_binding", "PGCHANNELBINDING"),
          Map.entry("sslmode", "PGSSLMODE"),
          Map.entry("sslcert", "PGSSLCERT"),
          Map.entry("sslkey", "PGSSLKEY"),
          Map.entry("sslrootcert", "PGSSLROOTCERT"));

  /** The keywords that pgJDBC spells differently. */
  private static final Map<String, String> DRIVER_NAMES =
      Map.of(
          "application_name", "ApplicationName",
          "connect_timeout", "connectTimeout",
          "channel_binding", "channelBinding");

  private static final Set<String> ADDRESSING =
      Set.of("host", "port", "user", "dbname", "password", "passfile", "service");

  /** Where libpq looks for the socket: as distributions build it, and as the source does. */
  private static final List<String> SOCKET_DIRECTORIES = List.of("/var/run/postgresql", "/tmp");

  private final Map<String, String> keywords;
  private final String host;
  private final int port;
  private final String user;
  private final String database;

  private ConnectionSettings(Map<String, String> keywords) {
    this.keywords = Map.copyOf(keywords);
    port = parsePort(keywords.getOrDefault("port", "5432"));
    host = Objects.requireNonNullElseGet(keywords.get("host"), () -> defaultHost(port));
    user = keywords.getOrDefault("user", System.getProperty("user.name"));
    database = keywords.getOrDefault("dbname", user);
  }

  /** Completes {@code given}, which is keyed by libpq's keywords, from {@code environment}. */
  public static ConnectionSettings resolve(
      Map<String, String> given, Map<String, String> environment) {
    Map<String, String> keywords = new HashMap<>(given);
    String service = given.getOrDefault("service", environment.getOrDefault("PGSERVICE", ""));
    if (!service.isEmpty()) {
      addService(service, keywords);
    }
    VARIABLES.forEach(
        (keyword, variable) ->
            keywords.putIfAbsent(keyword, environment.getOrDefault(variable, "")));
    keywords.values().removeIf(String::isEmpty);
    String home = environment.getOrDefault("HOME", System.getProperty("user.home"));
    keywords.putIfAbsent("passfile", home + "/.pgpass");
    keywords.putIfAbsent("application_name", "lsi");
    return new ConnectionSettings(keywords);
  }

  public String database() {
    return database;
  }

  /** The same server and role, and another database. */
  public ConnectionSettings withDatabase(String name) {
    Map<String, String> changed = new HashMap<>(keywords);
    changed.put("dbname", name);
    return new ConnectionSettings(changed);
  }

  /**
   * Opens a connection, or throws a {@link CommandException} that says why it could not. The
   * database's owner chooses its search path, so a query on it must qualify every function,
   * operator and type.
   */
  public Connection connect() {
    try {
      return dataSource().getConnection();
    } catch (SQLException e) {
      throw explain(e);
    }
  }

  /**
   * Opens a pool of up to {@code size} connections, each of which first runs {@code setUp}. It
   * fails as {@link #connect} does.
   */
  public HikariDataSource pool(int size, String setUp) {
    HikariConfig config = new HikariConfig();
    config.setPoolName("lsi");
    config.setDataSource(dataSource());
    config.setMaximumPoolSize(size);
    config.setMinimumIdle(1);
    config.setConnectionInitSql(setUp);
    try {
      return new HikariDataSource(config);
    } catch (RuntimeException e) {
      throw e.getCause() instanceof SQLException cause ? explain(cause) : e;
    }
  }

  /** A source of unpooled connections. Making it does not connect. */
  public PGSimpleDataSource dataSource() {
    PGSimpleDataSource source = new PGSimpleDataSource();
    keywords.forEach(
        (keyword, value) -> {
          if (!ADDRESSING.contains(keyword)) {
            source.setProperty(driverProperty(keyword), value);
          }
        });
    source.setPortNumbers(new int[] {port});
    source.setDatabaseName(database);
    source.setUser(user);
    source.setPassword(password());
    if (host.startsWith("/")) {
      source.setServerNames(new String[] {"localhost"});
      source.setSocketFactory(UnixSocketFactory.class.getName());
      source.setSocketFactoryArg(socketFile(host, port).toString());
      source.setSslMode("disable");
      source.setGssEncMode("disable");
    } else {
      boolean bareIpv6 = host.contains(":") && !host.startsWith("[");
      source.setServerNames(new String[] {bareIpv6 ? "[" + host + "]" : host});
    }
    return source;
  }

  private @Nullable String password() {
    String password = keywords.get("password");
    if (password != null) {
      return password;
    }
    Path file = Path.of(Objects.requireNonNull(keywords.get("passfile")));
    String name = SOCKET_DIRECTORIES.contains(host) ? "localhost" : host;
    // Never null: pgJDBC would then read the file itself, whatever its permissions.
    return PasswordFile.find(file, List.of(name, Integer.toString(port), database, user))
        .orElse("");
  }

  @Override
  public String toString() {
    String server = host.startsWith("/") ? socketFile(host, port).toString() : host + ":" + port;
    return "database \"%s\" at %s as \"%s\"".formatted(database, server, user);
  }

  private CommandException explain(SQLException e) {
    String reason = String.valueOf(e.getMessage());
    if (e instanceof PSQLException refusal && refusal.getServerErrorMessage() != null) {
      reason = refusal.getServerErrorMessage().getMessage();
    } else if (e.getCause() instanceof UnknownHostException) {
      reason = "unknown host";
    } else if (e.getCause() instanceof IOException io && io.getMessage() != null) {
      reason = io.getMessage();
    }
    String hint =
        switch (String.valueOf(e.getSQLState())) {
          case "28P01", "08004" -> "Give the password in PGPASSWORD or in ~/.pgpass (mode 0600).";
          case "28000" -> "Check PGUSER and the server's pg_hba.conf.";
          case "3D000" -> "Name the database with PGDATABASE or --dbname.";
          default ->
              "Check that the server runs, and PGHOST and PGPORT or --url. For a sandbox, run:"
                  + " eval \"$(lsi sandbox env --dir DIR)\"";
        };
    return new CommandException("cannot connect to " + this + ": " + reason, hint, e);
  }

  private static PGProperty driverProperty(String keyword) {
    PGProperty property = PGProperty.forName(DRIVER_NAMES.getOrDefault(keyword, keyword));
    if (property == null) {
      throw new CommandException(
          "unknown connection parameter \"" + keyword + "\"",
          "Use one of pgJDBC's parameters, such as sslmode or options.");
    }
    return property;
  }

  private static void addService(String service, Map<String, String> keywords) {
    Properties found = PgServiceConfParser.getServiceProperties(service);
    if (found == null) {
      throw new CommandException(
          "connection service \"" + service + "\" is not defined",
          "Check PGSERVICE, and PGSERVICEFILE or ~/.pg_service.conf.");
    }
    Map<String, String> renamed = Map.of("PGHOST", "host", "PGPORT", "port", "PGDBNAME", "dbname");
    for (String name : found.stringPropertyNames()) {
      keywords.putIfAbsent(renamed.getOrDefault(name, name), found.getProperty(name));
    }
  }

  private static int parsePort(String text) {
    int port = text.matches("[0-9]{1,5}") ? Integer.parseInt(text) : 0;
    if (port < 1 || port > 65535) {
      throw new CommandException(
          "\"" + text + "\" is not a port", "Give PGPORT or --port a number from 1 to 65535.");
    }
    return port;
  }

  private static String defaultHost(int port) {
    return SOCKET_DIRECTORIES.stream()
        .filter(directory -> Files.exists(socketFile(directory, port)))
        .findFirst()
        .orElse("localhost");
  }

  private static Path socketFile(String directory, int port) {
    return Path.of(directory, ".s.PGSQL." + port);
  }
}
