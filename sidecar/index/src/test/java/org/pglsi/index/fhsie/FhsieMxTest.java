package org.pglsi.index.fhsie;

class FhsieMxTest extends FhsieContract {
  FhsieMxTest() {
    super("mx");
  }
}
