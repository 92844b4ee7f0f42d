package org.pglsi.index.sprig;

/** A column and a row in one int, which names a cell or its lower corner and sorts row by row. */
final class Cell {
  private Cell() {}

  static int of(int column, int row) {
    return (row << Short.SIZE) | column;
  }

  static int column(int cell) {
    return cell & 0xffff;
  }

  static int row(int cell) {
    return cell >>> Short.SIZE;
  }
}
