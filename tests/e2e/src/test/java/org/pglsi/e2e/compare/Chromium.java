package org.pglsi.e2e.compare;

import com.sun.security.auth.module.UnixSystem;
import java.nio.file.Path;
import java.util.List;
import org.pglsi.e2e.harness.Program;

/**
 * What headless Chromium makes of a file. It can resolve no host, its own services' included.
 *
 * @param dom the document, serialized
 * @param console the console's messages, among them each request that the page's policy refused
 */
record Chromium(String dom, List<String> console) {
  static Chromium open(Path page, Path profile) {
    Program chromium =
        Program.of("chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run")
            .with("--disable-background-networking", "--disable-component-update", "--disable-sync")
            .with("--host-resolver-rules=MAP * ~NOTFOUND", "--user-data-dir=" + profile)
            .with("--enable-logging=stderr", "--dump-dom");
    if (new UnixSystem().getUid() == 0) {
      chromium = chromium.with("--no-sandbox"); // Its sandbox does not start as root.
    }
    Program.Result result = chromium.with(page.toUri()).run();
    return new Chromium(
        result.succeeds(), result.err().lines().filter(line -> line.contains(":CONSOLE")).toList());
  }
}
