package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Entries;

/** The files of every released format open whole, and take updates. See tests/formats/README.md. */
class StoredSamplesTest {
  private static final Path SAMPLES = Path.of("../../tests/formats/index-files");
  private static final int VERSION_AT = 40;
  private static final List<Integer> RELEASED_FORMATS = List.of(3);

  // The samples hold what follows from these, so they and rows() must never change.
  private static final UUID BUILD = UUID.fromString("00000000-0000-4000-8000-000000000001");
  private static final Mark MARK = new Mark(60, 7);
  private static final int BUILT = 200;
  private static final int INSERTED = 40;
  private static final int DELETED = 20;

  /** Each way of storing models, with sizes that give a few hundred entries several levels. */
  private static final List<String> VARIANTS =
      List.of(
          "lisa,partitioning=original,model_shards=2",
          "lisa,partitioning=modified,mapping=area",
          "rsmi,curve=hilbert,leaf_capacity=64,cdf_pieces=8,hidden_units=4",
          "rsmi,curve=z,partition_target=curve_value,leaf_capacity=64,cdf_pieces=8,hidden_units=4",
          "sprig,model=ih_plus,grid_columns=6,grid_rows=6,leaf_span=2",
          "sprig,model=ih,grid_columns=6,grid_rows=6,leaf_span=2",
          "sprig,model=compressed,grid_columns=6,grid_rows=6,leaf_span=2",
          "ifx,tree=kdtree,leaf_pages=2",
          "ifx,tree=rtree,leaf_pages=2,fanout=4",
          "ifx,tree=quadtree,leaf_pages=2",
          "fhsie,storage=mx,height=2",
          "fhsie,storage=mxc,height=2",
          "fhsie,storage=t,height=2");

  private static Entries rows(int from, int to) {
    Entries rows = new Entries(DataSet.layout(2), 0);
    for (int i = from; i < to; i++) {
      double y = i % 50 == 3 ? Coordinates.NULL : i % 50 == 4 ? Double.NaN : i * i % 211 / 8.0;
      DataSet.add(rows, new double[] {i * 37 % 101 - 50.5, y}, i);
    }
    return rows;
  }

  private static Path sampleOf(String variant, int format) {
    String[] words = variant.split("[,=]", -1);
    return SAMPLES.resolve("format-" + format).resolve(words[0] + "-" + words[2]);
  }

  private static int formatOf(Path file) throws IOException {
    return Files.readAllBytes(file)[VERSION_AT];
  }

  @BeforeAll
  static void writeMissingSamplesOnRequest(@TempDir Path scratch) throws IOException {
    write(VARIANTS.get(0), scratch.resolve("new"));
    int current = formatOf(scratch.resolve("new/manifest"));
    for (String variant : VARIANTS) {
      Path sample = sampleOf(variant, current);
      if (Boolean.getBoolean("lsi.samples.write") && !Files.exists(sample)) {
        Files.createDirectories(sample.getParent());
        write(variant, sample);
      }
    }
  }

  private static void write(String variant, Path directory) throws IOException {
    String[] words = variant.split("[,=]", -1);
    Map<String, String> options = new HashMap<>(Map.of("page_capacity", "12"));
    for (int i = 1; i < words.length; i += 2) {
      options.put(words[i], words[i + 1]);
    }
    Entries all = rows(0, BUILT + INSERTED);
    Changes changes = new Changes(all.layout());
    for (int i = 0; i < INSERTED + DELETED; i++) {
      changes.add(all, i < DELETED ? i : BUILT + i - DELETED, i < DELETED);
    }
    IndexDefinition definition = IndexDefinition.of(BUILD, words[0], all.layout(), options);
    try (SpatialIndex index =
        SpatialIndex.build(directory, definition, rows(0, BUILT), () -> false)) {
      index.apply(changes, Mark.START, MARK);
      index.checkpoint();
    }
  }

  static List<Path> samples() throws IOException {
    try (Stream<Path> files = Files.walk(SAMPLES)) {
      return files.filter(file -> file.endsWith("manifest")).map(Path::getParent).sorted().toList();
    }
  }

  @Test
  void eachReleasedFormatHasASampleOfEveryKindAndVariant() throws IOException {
    for (int format : RELEASED_FORMATS) {
      assertThat(samples()).containsAll(VARIANTS.stream().map(v -> sampleOf(v, format)).toList());
    }
  }

  @ParameterizedTest
  @MethodSource("samples")
  void opensWholeAndTakesUpdates(Path sample, @TempDir Path copy) throws IOException {
    try (SpatialIndex index = openCopy(sample, copy)) {
      assertThat(index.current().mark()).isEqualTo(MARK);
      ChangingTable table = new ChangingTable(index, rows(DELETED, BUILT + INSERTED));
      table.check(8);
      table.mix(rows(300, 400), 30, 30);
      table.update();
      table.check(4);
    }
  }

  /** A checkpoint may come before the migration, and a restart after either. */
  @ParameterizedTest
  @MethodSource("samples")
  void migratesWithItsModelsAfterUpdatesAndARestart(Path sample, @TempDir Path copy)
      throws IOException {
    Entries rows;
    try (SpatialIndex index = openCopy(sample, copy)) {
      ChangingTable table = new ChangingTable(index, rows(DELETED, BUILT + INSERTED));
      table.mix(rows(300, 400), 10, 10);
      table.update();
      index.checkpoint();
      rows = table.rows();
    }
    Mark mark;
    try (SpatialIndex index = SpatialIndex.open(copy, BUILD)) {
      new ChangingTable(index, rows).check(2);
      mark = index.current().mark();
      Drift drift = index.current().contents.drift;
      index.migrate(() -> false);
      assertThat(index.current().contents.drift).as("nothing was trained").isEqualTo(drift);
      new ChangingTable(index, rows).check(2);
    }
    try (SpatialIndex index = SpatialIndex.open(copy, BUILD)) {
      assertThat(index.wantsMigration()).isFalse();
      assertThat(index.current().mark()).isEqualTo(mark);
      assertThat(index.current().contents.isStored()).isTrue();
      ChangingTable table = new ChangingTable(index, rows);
      table.check(8);
      table.mix(rows(400, 500), 30, 30);
      table.update();
      table.check(4);
    }
  }

  private static SpatialIndex openCopy(Path sample, Path copy) throws IOException {
    try (Stream<Path> files = Files.list(sample)) {
      for (Path file : files.toList()) {
        Files.copy(file, copy.resolve(file.getFileName()));
      }
    }
    return SpatialIndex.open(copy, BUILD);
  }
}
