package org.pglsi.e2e.harness;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** An installation of PostgreSQL that the extension is built for. */
public record Server(int major, Path programs) {
  /** The tag of a test that needs PostgreSQL 15. scripts/test selects by these. */
  public static final String PG15 = "pg15";

  /** Of one that needs 15 or 16. */
  public static final String BEFORE_PG17 = "before-pg17";

  /** Of one that needs Debian's build of the server. */
  public static final String DEBIAN = "debian";

  /** Of one that also needs an older server, which LSI_OLD_PG_CONFIG names. */
  public static final String TWO_SERVERS = "two-servers";

  private static final Path BUILDS = Program.HOME.resolve("build/extension");

  /** The one under test: that of PG_CONFIG, or else the oldest that there is a build for. */
  public static final Server TESTED = chosen();

  private static Server chosen() {
    String pgConfig = System.getenv().getOrDefault("PG_CONFIG", "");
    if (!pgConfig.isEmpty()) {
      return of(pgConfig);
    }
    File[] builds = BUILDS.toFile().listFiles(build -> new File(build, "bindir").exists());
    if (builds == null || builds.length == 0) {
      throw new IllegalStateException("the extension is not built; run scripts/build");
    }
    Arrays.sort(builds);
    return of(Program.read(builds[0].toPath().resolve("bindir")).strip() + "/pg_config");
  }

  public static Server of(String pgConfig) {
    List<String> lines =
        Program.of(pgConfig, "--version", "--bindir").run().succeeds().lines().toList();
    return new Server(
        Integer.parseInt(lines.get(0).replaceAll("PostgreSQL ([0-9]+).*", "$1")),
        Path.of(lines.get(1)));
  }

  /** One of its programs, such as pg_dump. */
  public Program program(String name, Object... arguments) {
    return Program.of(programs.resolve(name)).with(arguments);
  }

  /** What makes a script or lsi choose it. */
  public Map<String, String> environment() {
    return Map.of("PG_CONFIG", programs.resolve("pg_config").toString());
  }

  /** What pg_config prints for an option such as --sharedir. */
  public String config(String option) {
    return program("pg_config", option).run().succeeds().strip();
  }

  /** Where the clone has its build of the extension. */
  public Path staged() {
    return BUILDS.resolve(Integer.toString(major));
  }

  /**
   * NAME=VALUE, to load what {@code server-files add --root} wrote. Before 18 only Debian's can.
   */
  public List<String> settingsToLoadFrom(Path root) {
    return major < 18
        ? List.of("extension_destdir=" + root)
        : List.of(
            "extension_control_path=" + root + config("--sharedir") + ":$system",
            "dynamic_library_path=" + root + config("--pkglibdir") + ":$libdir");
  }
}
