package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.index.data.Entries;
import org.pglsi.index.spi.Option;

/** An option's extreme is either refused before any entry is read, or gives a right index. */
class OptionExtremesTest {
  @TempDir Path directory;

  private static IndexDefinition define(String kind, int dimensions, String option, int value) {
    return IndexDefinition.of(
        UUID.randomUUID(),
        kind,
        DataSet.layout(dimensions),
        Map.of(option, Integer.toString(value)));
  }

  /** Returns the description of the models. */
  private String buildAndCheck(IndexDefinition definition) throws IOException {
    Entries data = DataSet.UNIFORM.generate(definition.layout().dimensions());
    data.resize(150);
    Entries copy = new Entries(data.layout(), 0);
    copy.addRange(data, 0, data.size());
    Path home = directory.resolve(definition.buildId().toString());
    try (SpatialIndex index = SpatialIndex.build(home, definition, copy, () -> false)) {
      new BruteForce(data, 1).check(index.current(), 1);
      return index.current().structure().describe();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"lisa", "rsmi", "ifx", "sprig", "fhsie"})
  void everyExtremeGivesARightIndex(String kind) throws IOException {
    for (int dimensions = 2;
        dimensions <= IndexKinds.named(kind).maxDimensions();
        dimensions += 4) {
      for (Option option : IndexKinds.named(kind).options()) {
        if (option instanceof Option.Whole whole && !option.name().equals("grid_parts")) {
          buildAndCheck(define(kind, dimensions, whole.name(), whole.min()));
          buildAndCheck(define(kind, dimensions, whole.name(), whole.max()));
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"3,4096", "4,256", "5,64", "6,27"})
  void lisasGridHasALimitInEachDimension(int dimensions, int most) throws IOException {
    assertThat(buildAndCheck(define("lisa", dimensions, "grid_parts", most)))
        .containsPattern("\\b\\d{1,3} cells");
    for (int parts : new int[] {most + 1, 65_536}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> define("lisa", dimensions, "grid_parts", parts))
          .withMessageContaining("use at most " + most);
    }
  }
}
