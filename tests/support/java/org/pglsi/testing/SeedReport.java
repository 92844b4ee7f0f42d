package org.pglsi.testing;

import java.util.OptionalLong;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Adds the seed to the stack trace of every failure. JUnit finds it as a service. */
public final class SeedReport implements AfterEachCallback, AfterAllCallback {
  private static final class Note extends Exception {
    private static final long serialVersionUID = 1;

    Note(String text) {
      super(text, null, false, false);
    }
  }

  @Override
  public void afterEach(ExtensionContext context) {
    annotate(context);
  }

  @Override
  public void afterAll(ExtensionContext context) {
    annotate(context);
  }

  private static void annotate(ExtensionContext context) {
    OptionalLong seed = Seeds.chosen();
    String text = seed.isPresent() ? "-Dlsi.seed=" + seed.getAsLong() : "the usual seeds";
    context.getExecutionException().ifPresent(e -> e.addSuppressed(new Note("ran with " + text)));
  }
}
