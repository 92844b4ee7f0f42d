package org.pglsi.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.UUID;

/** The body of a request, put together field by field as docs/protocol.md lists them. */
final class Body {
  private ByteBuffer buffer = ByteBuffer.allocate(128).order(ByteOrder.LITTLE_ENDIAN);

  Body u32(int... values) {
    for (int value : values) {
      room(4).putInt(value);
    }
    return this;
  }

  Body u64(long value) {
    room(8).putLong(value);
    return this;
  }

  Body f64(double value) {
    room(8).putDouble(value);
    return this;
  }

  Body uuid(UUID id) {
    return raw(HexFormat.of().parseHex(id.toString().replace("-", "")));
  }

  Body string(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return u32(bytes.length).raw(bytes);
  }

  Body raw(byte[] bytes) {
    room(bytes.length).put(bytes);
    return this;
  }

  byte[] bytes() {
    return Arrays.copyOf(buffer.array(), buffer.position());
  }

  private ByteBuffer room(int bytes) {
    if (buffer.remaining() < bytes) {
      ByteBuffer larger = ByteBuffer.allocate(2 * (buffer.position() + bytes));
      buffer = larger.order(ByteOrder.LITTLE_ENDIAN).put(buffer.flip());
    }
    return buffer;
  }
}
