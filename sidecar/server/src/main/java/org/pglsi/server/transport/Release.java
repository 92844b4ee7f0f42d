package org.pglsi.server.transport;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/** The release of the sidecar and the command. */
public final class Release {
  /** The version of pom.xml. */
  public static final String NAME = read();

  private Release() {}

  private static String read() {
    try (InputStream text = Release.class.getResourceAsStream("release.txt")) {
      return new String(Objects.requireNonNull(text).readAllBytes(), US_ASCII).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
