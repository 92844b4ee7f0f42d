package org.pglsi.e2e;

import com.sun.security.auth.module.UnixSystem;
import org.pglsi.e2e.harness.Program;

/** The accounts that tests run programs as. */
final class Users {
  static final boolean IS_ROOT = new UnixSystem().getUid() == 0;

  private Users() {}

  /** The program as an ordinary user: nobody for root, and otherwise the caller. */
  static Program ordinary(Program program) {
    return IS_ROOT
        ? program.under("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups")
        : program;
  }
}
