package org.pglsi.cli;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.error.ErrorReport;
import org.pglsi.cli.metrics.MetricsServer;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options of {@code lsi serve} for its log and its metrics. */
final class MonitoringOptions {
  @Option(
      names = "--log-level",
      paramLabel = "LEVEL",
      converter = Level.class,
      defaultValue = "${env:LSI_LOG_LEVEL}",
      description = "error, warn, info or debug (LSI_LOG_LEVEL). Default: info.")
  @Nullable String level;

  @Option(
      names = "--metrics-port",
      paramLabel = "PORT",
      converter = Port.class,
      defaultValue = "${env:LSI_METRICS_PORT}",
      description = "Serve Prometheus metrics; 0 takes any free port (LSI_METRICS_PORT).")
  @Nullable Integer port;

  @Option(
      names = "--metrics-address",
      paramLabel = "ADDRESS",
      description = "Where to serve them, with no password. Default: 127.0.0.1.")
  @Nullable String address;

  static final class Level implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      if (!List.of("error", "warn", "info", "debug").contains(text)) {
        throw new TypeConversionException(
            "\"" + text + "\" is not a log level; write error, warn, info or debug");
      }
      return text;
    }
  }

  static final class Port implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      if (!text.matches("[0-9]{1,5}") || Integer.parseInt(text) > 65535) {
        throw new TypeConversionException(
            "\"" + text + "\" is not a port; write a number from 0 to 65535");
      }
      return Integer.valueOf(text);
    }
  }

  /** A logger reads its level when it is made, so this comes before the sidecar's classes load. */
  void setLogLevel() {
    if (level != null) {
      System.setProperty("org.slf4j.simpleLogger.log.org.pglsi", level);
    }
  }

  /** Null if metrics are off. */
  @Nullable InetSocketAddress metricsAddress() {
    if (port != null) {
      return new InetSocketAddress(address == null ? "127.0.0.1" : address, port);
    }
    if (address != null) {
      throw new CommandException(
          "--metrics-address is given, but metrics are off", "Add --metrics-port.");
    }
    return null;
  }

  /** Null if metrics are off. */
  @Nullable MetricsServer startMetrics() {
    InetSocketAddress place = metricsAddress();
    try {
      return place == null ? null : MetricsServer.start(place);
    } catch (IOException e) {
      throw new CommandException(
          "cannot serve metrics on port " + port + ": " + ErrorReport.describe(e),
          "Give --metrics-port a free port, and --metrics-address an address of this machine.",
          e);
    }
  }
}
