package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.index.spi.IndexKind;

class IndexKindsTest {
  @ParameterizedTest
  @CsvSource({"lisa,LISA", "rsmi,RSMI", "sprig,SPRIG+", "ifx,IF-X", "fhsie,FHSIE"})
  void eachKindHasItsPapersTitleAndADescription(String name, String title) {
    IndexKind kind = IndexKinds.named(name);
    assertThat(kind.title()).isEqualTo(title);
    assertThat(kind.description()).endsWith(".");
  }

  @Test
  void aKindNeedsNeitherTitleNorDescription() {
    IndexKind kind = new StripKind();
    assertThat(kind.title()).isUpperCase().isEqualToIgnoringCase(kind.name());
    assertThat(kind.description()).isEmpty();
  }

  @Test
  void anotherAccessMethodIsNoKind() {
    assertThat(IndexKinds.find("gist")).isEmpty();
  }
}
