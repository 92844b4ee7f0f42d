package org.pglsi.index.fhsie;

class FhsieMxcTest extends FhsieContract {
  FhsieMxcTest() {
    super("mxc");
  }
}
