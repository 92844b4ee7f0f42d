package org.pglsi.index.fhsie;

class FhsieTTest extends FhsieContract {
  FhsieTTest() {
    super("t");
  }
}
