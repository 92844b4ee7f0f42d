package org.pglsi.e2e.install;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.install.Installation.QUICK_JAVA;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.e2e.harness.Server;

/**
 * All that a user does with a new clone. It is one class because a build from nothing is dear. The
 * demo goes first, since it must build, and since the others delete the clone.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FreshCloneTest {
  private static final int MAJOR = Server.TESTED.major();

  @TempDir static Path directory;
  private static FreshClone clone;

  @BeforeAll
  static void cloneTheWorkingTree() throws IOException {
    clone = new FreshClone(directory.toRealPath());
  }

  @Test
  @Order(1)
  void theDemoRunsAndRunsAgainWithAFile() throws IOException {
    Path sandbox = directory.resolve("the demo");
    // A service of the user's must not divert the demo, which drops and creates tables.
    Program demo =
        Program.of("env", "-C", directory, directory.relativize(clone.script("demo")))
            .in(QUICK_JAVA)
            .in(Map.of("LSI_DEMO_DIR", sandbox.toString(), "PGSERVICE", "no_such_service"));
    try {
      assertThat(demo.run().succeeds())
          .containsSubsequence(
              "Loaded 171,075 rows into cities",
              "FROM lisa_range(",
              "Bellagio",
              "(6 rows)",
              "FROM rsmi_knn(",
              "Kópavogur",
              "(5 rows)",
              "All answers agree.")
          .containsPattern(
              "Workload +cities_gist +cities_spgist( +cities_(fhsie|ifx|lisa|rsmi|sprig)){5}\n")
          .doesNotContain("Warning", "left out");

      Files.writeString(directory.resolve("my stops.csv"), "name,e,n\nQuay,1,1\nMill,2,3\nGap,,\n");
      String stops = demo.with("my stops.csv", "-x", "e", "-y", "n").run().succeeds();
      assertThat(stops).containsSubsequence("3 rows into points", "Mill", "All answers agree.");
      assertThat(Path.of(lineAfter(stops, "in a browser:").strip())).content().contains("<svg");

      String count = lineAfter(stops, "To open psql:") + " -XAtc 'SELECT count(*) FROM cities'";
      assertThat(Program.of("bash", "-c", count).run().succeeds()).isEqualTo("171075\n");
      long sidecar = Long.parseLong(Files.readString(sandbox.resolve("sidecar.pid")).strip());
      Program.of("bash", "-c", lineAfter(stops, "To stop it:")).run().succeeds();
      assertThat(Sandbox.isAlive(sidecar)).isFalse();
    } finally {
      if (Files.exists(sandbox.resolve("pgdata/postmaster.pid"))) {
        Program.lsi("sandbox", "stop", "--dir", sandbox).run();
      }
    }
  }

  @Test
  @Tag(Server.DEBIAN)
  void thePackageServesAClusterAndAPurgeKeepsItsData() throws IOException {
    Path command = clone.artifact("_all.deb");
    Path deb =
        clone.artifact(
            "_" + Program.of("dpkg", "--print-architecture").run().succeeds().strip() + ".deb");
    assertThat(Program.of("dpkg-deb", "--field", command, "Depends").run().succeeds())
        .contains("java17-runtime-headless", "pg-lsi-extension (= ");
    assertThat(Program.of("dpkg-deb", "--field", deb, "Depends").run().succeeds())
        .containsPattern("postgresql-%1$d \\(>= %1$d\\.[0-9]+\\), ".formatted(MAJOR))
        .contains("pg-lsi (= ", "libc6 (>= ");
    Path root = Files.createDirectory(directory.resolve("root"));
    Files.createDirectories(root.resolve("var/lib/dpkg"));
    dpkg(root, "--install", command, deb);
    Installation installed = new Installation(root.resolve("usr"));
    installed.assertFitToHandOut(clone);
    assertThat(root.resolve("etc").toFile().list()).containsExactly("default");
    assertThat(installed.lsi("server-files", "remove", "--root", root).run().fails())
        .contains("apt remove");

    try (Sandbox sandbox = installed.sandbox(directory.resolve("of the package"));
        Database db = sandbox.defaultDatabase()) {
      Installation.assertAnswers(Program.psql().in(sandbox.environment()));
      db.execute("CREATE EXTENSION lsi_postgis CASCADE");
    }

    try (OwnCluster cluster = new OwnCluster(directory.resolve("cluster"), root)) {
      cluster.asOwner(installed.lsi("install")).run().succeeds();
      cluster.startSidecar(root + installed.serviceProgram());
      Installation.assertAnswers(cluster.asOwner(Program.psql()));
      cluster.awaitUpkeep();
      assertThat(cluster.stopSidecar()).isZero();

      dpkg(root, "--purge", "pg-lsi-" + MAJOR, "pg-lsi");
      assertThat(root.toFile().list()).containsExactly("var");
      assertThat(cluster.indexDirectory()).isNotEmptyDirectory();
    }
  }

  @Test
  void theTarballRunsWhereItIsUnpacked() throws IOException {
    Path place = Files.createDirectory(directory.resolve("un packed"));
    Program.of("tar", "-C", place, "-xf", clone.artifact(".tar.gz")).run().succeeds();
    Installation installed = new Installation(place.resolve("pg-lsi"));
    installed.assertFitToHandOut(clone);
    assertThat(installed.serviceProgram()).isEqualTo("/opt/pg-lsi/lib/pg-lsi/bin/serve-cluster");
    assertThat(place.resolve("pg-lsi/share/doc/pg-lsi/requirements-" + MAJOR))
        .content()
        .containsPattern("PostgreSQL " + MAJOR + "\\.[0-9]+ or a later");

    Path root = directory.resolve("server files");
    installed.lsi("server-files", "add", "--root", root).run().succeeds();
    Program.of(
            "diff",
            "-r",
            "--exclude=bindir",
            root,
            place.resolve("pg-lsi/lib/pg-lsi/extension/" + MAJOR))
        .run()
        .succeeds();
    try (Sandbox sandbox = installed.sandbox(directory.resolve("of the tarball"))) {
      Installation.assertAnswers(Program.psql().in(sandbox.environment()));
    }
    installed.lsi("server-files", "remove", "--root", root).run().succeeds();
    assertThat(filesUnder(root)).isEmpty();
  }

  @Test
  void aPrefixRunsAndUninstallingKeepsWhatIsNotOurs() throws IOException {
    Path prefix = clone.prefix();
    Installation installed = new Installation(prefix);
    installed.assertFitToHandOut(clone);
    if (Files.exists(Path.of("/usr/bin/systemd-analyze"))) {
      Program.Result verdict = Program.of("systemd-analyze", "verify", installed.unit()).run();
      assertThat(verdict.succeeds() + verdict.err()).doesNotContain("pg-lsi@");
    }
    try (Sandbox sandbox = installed.sandbox(directory.resolve("of the prefix"))) {
      Installation.assertAnswers(Program.psql().in(sandbox.environment()));
    }

    Path notes = Files.writeString(prefix.resolve("lib/pg-lsi/notes"), "mine");
    Program uninstall = clone.unbuiltScript("install").with("--prefix", prefix, "--uninstall");
    uninstall.run().succeeds();
    assertThat(filesUnder(prefix)).isEqualTo(notes + "\n");
    assertThat(prefix.toFile().list()).containsExactly("lib");
    assertThat(uninstall.run().fails()).contains("has installed nothing");
  }

  @Test
  void installingAgainDropsOldFilesButNeverReplacesAnothers() throws IOException {
    Path prefix = directory.resolve("shared");
    Program install =
        Program.of(Program.HOME.resolve("scripts/install"), "--prefix", prefix, "--no-build");
    Path foreign = Files.createDirectories(prefix.resolve("bin")).resolve("lsi");
    Files.writeString(foreign, "another program");
    assertThat(install.run().fails()).contains(foreign + " exists");
    assertThat(filesUnder(prefix)).isEqualTo(foreign + "\n");

    // Now both files are an earlier version's.
    Path old = Files.createDirectories(prefix.resolve("lib/pg-lsi")).resolve("old.jar");
    Files.createFile(old);
    Files.writeString(old.resolveSibling("installed-files"), "bin/lsi\nlib/pg-lsi/old.jar\n");
    install.run().succeeds();
    assertThat(foreign).isSymbolicLink();
    assertThat(old).doesNotExist();
  }

  @Test
  void theScriptsRefuseWhatCannotWork() {
    Program install = clone.unbuiltScript("install");
    assertThat(install.run().exitCode()).isEqualTo(2);
    assertThat(install.with("--prefix", directory.resolve("a:b")).run().fails()).contains("colon");
    assertThat(install.with("--prefix", directory.resolve("new"), "--no-build").run().fails())
        .contains("nothing is built");
    assertThat(directory.resolve("new")).doesNotExist();
    assertThat(clone.unbuiltScript("package").with("--output").run().exitCode()).isEqualTo(2);
  }

  /** With a database of its own under {@code root}, in which the dependencies are unknown. */
  private static void dpkg(Path root, Object... action) {
    Program.of("dpkg", "--root=" + root, "--log=/dev/null", "--path-include=*")
        .with("--force-not-root,script-chrootless,depends,bad-path")
        .with(action)
        .run()
        .succeeds();
  }

  private static String filesUnder(Path top) {
    return Program.of("find", top, "!", "-type", "d").run().succeeds();
  }

  private static String lineAfter(String output, String marker) {
    return output
        .lines()
        .dropWhile(line -> !line.endsWith(marker))
        .skip(1)
        .findFirst()
        .orElseThrow();
  }
}
