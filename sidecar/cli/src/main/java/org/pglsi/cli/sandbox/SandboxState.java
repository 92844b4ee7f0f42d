package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import org.pglsi.cli.connect.ConnectionSettings;
import org.pglsi.cli.error.CommandException;

/**
 * What a sandbox remembers from one start to the next.
 *
 * @param port the server's; 0 before its first start
 * @param settings those given with --set
 * @param installed the fingerprint of the build whose migrations last ran
 */
record SandboxState(int port, String password, Map<String, String> settings, String installed) {
  static final String HOST = "127.0.0.1";
  static final String USER = "postgres";
  static final String DATABASE = "postgres";

  private static final String FORMAT = "1";
  private static final String SETTING = "set.";

  static SandboxState fresh() {
    byte[] secret = new byte[16];
    new SecureRandom().nextBytes(secret);
    return new SandboxState(0, HexFormat.of().formatHex(secret), Map.of(), "");
  }

  static SandboxState read(Path file) throws IOException {
    Properties stored = new Properties();
    try (Reader reader = Files.newBufferedReader(file)) {
      stored.load(reader);
    }
    String port = stored.getProperty("port", "");
    String password = stored.getProperty("password");
    if (!FORMAT.equals(stored.getProperty("format"))
        || !port.matches("[0-9]{1,5}")
        || password == null) {
      throw new CommandException(
          file + " is damaged or from another version of lsi",
          "Use the version that made it, or start a sandbox in another directory.");
    }
    Map<String, String> settings = new TreeMap<>();
    for (String key : stored.stringPropertyNames()) {
      if (key.startsWith(SETTING)) {
        settings.put(key.substring(SETTING.length()), stored.getProperty(key));
      }
    }
    return new SandboxState(
        Integer.parseInt(port), password, settings, stored.getProperty("installed", ""));
  }

  String text() throws IOException {
    Properties stored = new Properties();
    stored.setProperty("format", FORMAT);
    stored.setProperty("port", Integer.toString(port));
    stored.setProperty("password", password);
    stored.setProperty("installed", installed);
    settings.forEach((name, value) -> stored.setProperty(SETTING + name, value));
    StringWriter text = new StringWriter();
    stored.store(text, "Written by lsi sandbox");
    return text.toString();
  }

  SandboxState withServer(int newPort, Map<String, String> moreSettings) {
    Map<String, String> merged = new TreeMap<>(settings);
    merged.putAll(moreSettings);
    return new SandboxState(newPort, password, merged, installed);
  }

  SandboxState withInstalled(String fingerprint) {
    return new SandboxState(port, password, settings, fingerprint);
  }

  /** The variables by which psql and lsi reach the server as its superuser. */
  Map<String, String> environment() {
    return new TreeMap<>(
        Map.of(
            "PGHOST", HOST,
            "PGPORT", Integer.toString(port),
            "PGUSER", USER,
            "PGPASSWORD", password,
            "PGDATABASE", DATABASE));
  }

  ConnectionSettings connection() {
    return ConnectionSettings.resolve(Map.of("sslmode", "disable"), environment());
  }
}
