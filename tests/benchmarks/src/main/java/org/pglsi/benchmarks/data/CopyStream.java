package org.pglsi.benchmarks.data;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** Prints a point set in the binary format of COPY, for a table of (id int, location point). */
public final class CopyStream implements PointSets.Sink {
  private static final byte[] SIGNATURE =
      "PGCOPY\n\377\r\n\0".getBytes(StandardCharsets.ISO_8859_1);
  private static final int ROW_BYTES = 30;

  private final OutputStream out = new FileOutputStream(FileDescriptor.out);
  private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
  private int rows;

  private CopyStream() {}

  /** Takes the set's name or file, and the most points to print. */
  public static void main(String[] args) {
    CopyStream stream = new CopyStream();
    // No flags, and no header extension.
    stream.buffer.put(SIGNATURE).putInt(0).putInt(0);
    try {
      PointSets.forEach(args[0], Integer.parseInt(args[1]), 1, stream);
      if (stream.rows == 0) {
        throw new IllegalArgumentException(args[0] + " has no rows after its header");
      }
      stream.buffer.putShort((short) -1);
      stream.flush();
    } catch (IllegalArgumentException | UncheckedIOException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
  }

  @Override
  public void accept(double x, double y) {
    buffer.putShort((short) 2).putInt(Integer.BYTES).putInt(++rows);
    buffer.putInt(2 * Double.BYTES).putDouble(x).putDouble(y);
    if (buffer.remaining() < ROW_BYTES) {
      flush();
    }
  }

  private void flush() {
    try {
      out.write(buffer.array(), 0, buffer.position());
      buffer.clear();
    } catch (IOException e) {
      throw new UncheckedIOException("COPY stopped reading the points", e);
    }
  }
}
