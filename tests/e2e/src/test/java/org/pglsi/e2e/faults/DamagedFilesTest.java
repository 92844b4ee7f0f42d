package org.pglsi.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Kinds;
import org.postgresql.util.ServerErrorMessage;

/** The sidecar's files are cut, flipped, missing or outdated. */
class DamagedFilesTest extends FaultTest {
  private final Map<IndexedTable, String> builds = new LinkedHashMap<>();

  private IndexedTable table(String name, String kind) {
    IndexedTable table = new IndexedTable(db, name, kind).createAs("TABLE", "");
    builds.put(table, table.build());
    return table;
  }

  private Path manifestOf(IndexedTable table) {
    return indexes().resolve(builds.get(table)).resolve("manifest");
  }

  private Path pagesOf(IndexedTable table) throws IOException {
    return pagesOf(builds.get(table));
  }

  @Test
  void damageWhileTheSidecarIsStoppedIsNamedAndHealed() throws IOException {
    IndexedTable cutPages = table("cut_pages", "lisa");
    IndexedTable cutManifest = table("cut_manifest", "lisa");
    IndexedTable flippedManifest = table("flipped_manifest", "lisa");
    IndexedTable noPages = table("no_pages", "lisa");
    IndexedTable noDirectory = table("no_directory", "lisa");
    IndexedTable swapped = table("swapped", "lisa");
    IndexedTable outdated = table("outdated", "lisa");
    IndexedTable verified = table("verified", "lisa");
    List<IndexedTable> flippedPages = new ArrayList<>();
    for (String kind : Kinds.all()) {
      flippedPages.add(table("flipped_" + kind, kind));
    }
    Path current = indexes().resolve(builds.get(outdated));
    Path old = SANDBOX.directory().resolve("old-build");
    copy(current, old);
    outdated.write();
    outdated.checkpoint();

    SANDBOX.stopSidecar();
    overwrite(pagesOf(swapped), 0, Files.readAllBytes(pagesOf(cutPages)));
    cut(pagesOf(cutPages), 5000);
    cut(manifestOf(cutManifest), 60);
    flip(manifestOf(flippedManifest), 100);
    Files.delete(pagesOf(noPages));
    remove(indexes().resolve(builds.get(noDirectory)));
    putBack(old, current);
    flip(pagesOf(verified), 1000);
    for (IndexedTable table : flippedPages) {
      flip(pagesOf(table), 1000);
    }

    startSidecarAndLookFirst(
        () -> {
          for (IndexedTable table : List.of(cutPages, cutManifest, flippedManifest, swapped)) {
            table.assertNeedsRebuild("is damaged");
          }
          noPages.assertNeedsRebuild("is missing");
          noDirectory.assertNeedsRebuild("is missing");
          outdated.assertNeedsRebuild("older than its journal");
          assertThat(verified.status("state")).isEqualTo("ready");
          assertThat(db.error("SELECT lsi_verify('verified_index')").toString())
              .contains("is damaged");
          for (IndexedTable table : flippedPages) {
            table.assertRightOrRefused("55000");
            table.assertNeedsRebuild("is damaged");
          }
          builds.keySet().forEach(IndexedTable::write);
        });
    builds.forEach(IndexedTable::awaitRebuildOf);
  }

  @Test
  void damageUnderARunningSidecarIsHealed() throws IOException {
    IndexedTable cut = table("cut", "lisa");
    IndexedTable flipped = table("flipped", "lisa");
    IndexedTable removed = table("removed", "lisa");
    builds.keySet().forEach(IndexedTable::assertRight);

    cut(pagesOf(cut), 0);
    flip(pagesOf(flipped), 1000);
    remove(indexes().resolve(builds.get(removed)));
    for (IndexedTable table : builds.keySet()) {
      table.assertRightOrRefused("55000");
      table.write();
      db.execute("VACUUM " + table.name());
      table.assertRightOrRefused("55000");
    }
    builds.forEach(IndexedTable::awaitRebuildOf);
  }

  @Test
  void verifyFindsAnExpressionThatIsNotImmutable() {
    String shift =
        "CREATE OR REPLACE FUNCTION shifted(p point) RETURNS point IMMUTABLE LANGUAGE plpgsql"
            + " AS 'BEGIN RETURN p + point(%d, 0); END'";
    db.execute(
        shift.formatted(0),
        "CREATE TABLE t AS SELECT point(i, i) AS at FROM generate_series(1, 500) i",
        "CREATE INDEX t_index ON t USING lisa (shifted(at))");
    assertThat(db.value("SELECT lsi_verify('t_index')")).isEqualTo("500");

    db.execute(shift.formatted(100));
    ServerErrorMessage error = db.error("SELECT lsi_verify('t_index')");
    assertThat(error.getSQLState()).isEqualTo("XX002");
    assertThat(error.getHint()).contains("immutable");
    IndexedTable.patiently()
        .until(() -> db.rows("SELECT state FROM lsi_indexes").equals(List.of("ready")));
    db.assertSameAsSequentialScan(
        "SELECT x, y FROM lisa_range('t', box '(0,0),(200,200)')",
        "SELECT (shifted(at))[0], at[1] FROM t WHERE shifted(at) <@ box '(0,0),(200,200)'");
  }
}
