package org.pglsi.benchmarks.report;

import java.util.Locale;
import org.pglsi.index.IndexKinds;

/** An index in the report, in the order of its columns. The colours suit colour-blind readers. */
enum Kind {
  NONE("No index", "#8c959f"),
  GIST("GiST", "#8c959f"),
  SPGIST("SP-GiST", "#8c959f"),
  POSTGIS("PostGIS", "#8c959f"),
  LISA("#2f81d8"),
  RSMI("#e69f00"),
  SPRIG("#009e73"),
  IFX("#d55e00"),
  FHSIE("#cc79a7");

  final String title;
  final String colour;

  /** A learned index, which has its own title. */
  Kind(String colour) {
    this.title = IndexKinds.named(name().toLowerCase(Locale.ROOT)).title();
    this.colour = colour;
  }

  Kind(String title, String colour) {
    this.title = title;
    this.colour = colour;
  }

  static Kind named(String name) {
    return valueOf(name.toUpperCase(Locale.ROOT));
  }

  boolean learned() {
    return compareTo(LISA) >= 0;
  }
}
