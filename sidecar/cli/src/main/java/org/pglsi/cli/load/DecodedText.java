package org.pglsi.cli.load;

import java.io.IOException;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/**
 * A file's characters. A byte that cannot be decoded becomes a lone low surrogate, which valid text
 * never holds, with the byte in its low half. The parser reads ahead, so an exception here would
 * name the wrong line.
 */
final class DecodedText extends Reader {
  /** Thrown when more is read than {@link #allow} allowed. */
  static final class Overrun extends IOException {
    private static final long serialVersionUID = 1;
  }

  static final int BUFFER = 1 << 16;

  private final FileBytes file;
  private final CharsetDecoder decoder;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER).limit(0);
  private final CharBuffer chars = CharBuffer.allocate(BUFFER).limit(0);
  private boolean ended;
  private long allowed = Long.MAX_VALUE;

  DecodedText(FileBytes file, Charset charset) {
    this.file = file;
    decoder = charset.newDecoder();
  }

  static boolean isBadByte(int codePoint) {
    return codePoint >> 8 == Character.MIN_LOW_SURROGATE >> 8;
  }

  /** Bounds what is read from now on, and so what a parser can hoard. */
  void allow(long characters) {
    allowed = characters;
  }

  @Override
  public int read(char[] into, int offset, int length) throws IOException {
    if (!chars.hasRemaining() && !decode()) {
      return -1;
    }
    if (allowed < 0) {
      throw new Overrun();
    }
    int count = Math.min(length, chars.remaining());
    chars.get(into, offset, count);
    allowed -= count;
    return count;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private boolean decode() throws IOException {
    chars.clear();
    while (chars.position() == 0) {
      CoderResult result = decoder.decode(bytes, chars, ended);
      if (chars.position() > 0 || (ended && result.isUnderflow())) {
        break;
      }
      if (result.isError()) {
        for (int i = 0; i < result.length(); i++) {
          chars.put((char) (Character.MIN_LOW_SURROGATE | (bytes.get() & 0xFF)));
        }
      } else {
        bytes.compact();
        int count = file.read(bytes.array(), bytes.position(), bytes.remaining());
        ended = count < bytes.remaining();
        bytes.position(bytes.position() + count).flip();
      }
    }
    return chars.flip().hasRemaining();
  }
}
