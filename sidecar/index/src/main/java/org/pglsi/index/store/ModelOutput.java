package org.pglsi.index.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Collects the little-endian bytes of a manifest. Arrays carry their length. */
public final class ModelOutput {
  /** Stands before a tree of blocks. No kind's models of format 3 start with it. */
  static final int BLOCKS = Integer.MIN_VALUE;

  private ByteBuffer buffer = ByteBuffer.allocate(1024).order(ByteOrder.LITTLE_ENDIAN);

  public void writeInt(int value) {
    claim(Integer.BYTES).putInt(value);
  }

  public void writeLong(long value) {
    claim(Long.BYTES).putLong(value);
  }

  public void writeDouble(double value) {
    claim(Double.BYTES).putDouble(value);
  }

  public void writeInts(int[] values) {
    claimArray(values.length, Integer.BYTES).asIntBuffer().put(values);
  }

  public void writeLongs(long[] values) {
    claimArray(values.length, Long.BYTES).asLongBuffer().put(values);
  }

  public void writeFloats(float[] values) {
    claimArray(values.length, Float.BYTES).asFloatBuffer().put(values);
  }

  public void writeDoubles(double[] values) {
    claimArray(values.length, Double.BYTES).asDoubleBuffer().put(values);
  }

  public void writeString(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    claimArray(bytes.length, 1).put(bytes);
  }

  /** Writes a root and all the blocks below it. */
  public void writeBlocks(Block root) {
    writeInt(BLOCKS);
    BlockTree.write(root, this);
  }

  /** The bytes written so far. */
  public int size() {
    return buffer.position();
  }

  byte[] array() {
    return buffer.array();
  }

  private ByteBuffer claimArray(int length, int width) {
    writeInt(length);
    return claim(Math.multiplyExact(length, width));
  }

  ByteBuffer claim(int bytes) {
    if (buffer.remaining() < bytes) {
      int capacity = Math.addExact(buffer.position() + buffer.position() / 2, bytes);
      buffer = ByteBuffer.allocate(capacity).order(buffer.order()).put(buffer.flip());
    }
    int at = buffer.position();
    return buffer.position(at + bytes).slice(at, bytes).order(buffer.order());
  }
}
