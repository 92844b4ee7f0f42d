package org.pglsi.server.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** Text for a field of limited size. */
public final class Utf8 {
  private Utf8() {}

  /** Encodes {@code text}, cut between two characters if it takes more than {@code maxBytes}. */
  public static byte[] atMost(int maxBytes, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    if (bytes.length <= maxBytes) {
      return bytes;
    }
    int end = maxBytes;
    while ((bytes[end] & 0xc0) == 0x80) {
      end--;
    }
    return Arrays.copyOf(bytes, end);
  }
}
