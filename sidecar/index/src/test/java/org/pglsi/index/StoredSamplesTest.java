package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.index.StoredSamples.BUILD;
import static org.pglsi.index.StoredSamples.BUILT;
import static org.pglsi.index.StoredSamples.DELETED;
import static org.pglsi.index.StoredSamples.INSERTED;
import static org.pglsi.index.StoredSamples.MARK;
import static org.pglsi.index.StoredSamples.SAMPLES;
import static org.pglsi.index.StoredSamples.openCopy;
import static org.pglsi.index.StoredSamples.rows;
import static org.pglsi.index.StoredSamples.samples;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.index.data.Entries;

/** The files of every released format open whole, and take updates. See tests/formats/README.md. */
class StoredSamplesTest {
  private static final int VERSION_AT = 40;
  private static final List<Integer> RELEASED_FORMATS = List.of(3);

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

  @Test
  void eachReleasedFormatHasASampleOfEveryKindAndVariant() throws IOException {
    for (int format : RELEASED_FORMATS) {
      assertThat(samples()).containsAll(VARIANTS.stream().map(v -> sampleOf(v, format)).toList());
    }
  }

  @ParameterizedTest
  @MethodSource("org.pglsi.index.StoredSamples#samples")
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
}
