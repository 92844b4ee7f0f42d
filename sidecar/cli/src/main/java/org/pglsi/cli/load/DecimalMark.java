package org.pglsi.cli.load;

/** What sets off a number's fraction. A file has one for all its columns. */
enum DecimalMark {
  POINT,
  COMMA;

  DecimalMark other() {
    return this == POINT ? COMMA : POINT;
  }
}
