package org.pglsi.cli.sandbox;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.pglsi.cli.error.CommandException;

/** The settings of the sandbox's PostgreSQL. */
final class ServerConfiguration {
  private static final Set<String> FIXED =
      Set.of("port", "listen_addresses", "data_directory", "hba_file", "lsi.socket");

  private ServerConfiguration() {}

  /** The user's settings under their lower-case names, or an error for one that is not allowed. */
  static Map<String, String> checked(Map<String, String> given) {
    Map<String, String> settings = new TreeMap<>();
    given.forEach(
        (spelling, value) -> {
          String name = spelling.toLowerCase(Locale.ROOT);
          if (!name.matches("[a-z_][a-z0-9_.]*")) {
            throw new CommandException(
                "\"" + spelling + "\" is not the name of a setting", "Write --set NAME=VALUE.");
          }
          if (FIXED.contains(name)) {
            throw new CommandException(
                "the sandbox sets " + name + " itself",
                "Leave it out of --set. To choose the port, use --port.");
          }
          settings.put(name, value);
        });
    return settings;
  }

  static String text(SandboxState state, Map<String, String> extensionPaths) {
    long megabytes =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize() >> 20;
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("listen_addresses", SandboxState.HOST);
    settings.put("port", Integer.toString(state.port()));
    settings.put("unix_socket_directories", "");
    // As a production server would be tuned, so that GiST is not measured through a tiny cache.
    settings.put("shared_buffers", Math.max(128, Math.min(megabytes / 4, 8192)) + "MB");
    settings.put("effective_cache_size", megabytes * 3 / 4 + "MB");
    settings.put("maintenance_work_mem", Math.max(64, Math.min(megabytes / 16, 1024)) + "MB");
    settings.put("random_page_cost", "1.1");
    settings.put("max_wal_size", "4GB");
    settings.putAll(extensionPaths);
    settings.putAll(state.settings());

    StringBuilder text =
        new StringBuilder("# Rewritten at each start; use --set or ALTER SYSTEM.\n");
    settings.forEach((name, value) -> text.append(name + " = " + quote(value) + "\n"));
    return text.toString();
  }

  private static String quote(String value) {
    return "'" + value.replace("\\", "\\\\").replace("'", "''").replace("\n", "\\n") + "'";
  }
}
