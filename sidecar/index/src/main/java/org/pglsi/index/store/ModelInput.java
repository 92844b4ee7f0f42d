package org.pglsi.index.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ModelOutput} wrote. The checksum has passed, and lengths are checked again. */
public final class ModelInput {
  private final ByteBuffer buffer;
  private final Path file;
  private final @Nullable PageFile pages;

  ModelInput(ByteBuffer buffer, Path file) {
    this(buffer, file, null);
  }

  private ModelInput(ByteBuffer buffer, Path file, @Nullable PageFile pages) {
    this.buffer = buffer;
    this.file = file;
    this.pages = pages;
  }

  /** An input that goes on from here, and finds model pages in {@code pageFile}. */
  public ModelInput withPages(PageFile pageFile) {
    return new ModelInput(buffer, file, pageFile);
  }

  /** The words that {@link PageWriter#writeModel} put on these pages. */
  public long[] readModel(long[] modelPages) {
    if (pages == null) {
      throw new IllegalStateException("no page file is open beside " + file);
    }
    return ModelPages.read(pages, modelPages);
  }

  public int readInt() {
    return take(Integer.BYTES).getInt();
  }

  public long readLong() {
    return take(Long.BYTES).getLong();
  }

  public double readDouble() {
    return take(Double.BYTES).getDouble();
  }

  public int[] readInts() {
    ByteBuffer bytes = takeArray(Integer.BYTES);
    int[] values = new int[bytes.remaining() / Integer.BYTES];
    bytes.asIntBuffer().get(values);
    return values;
  }

  public long[] readLongs() {
    ByteBuffer bytes = takeArray(Long.BYTES);
    long[] values = new long[bytes.remaining() / Long.BYTES];
    bytes.asLongBuffer().get(values);
    return values;
  }

  public float[] readFloats() {
    ByteBuffer bytes = takeArray(Float.BYTES);
    float[] values = new float[bytes.remaining() / Float.BYTES];
    bytes.asFloatBuffer().get(values);
    return values;
  }

  public double[] readDoubles() {
    ByteBuffer bytes = takeArray(Double.BYTES);
    double[] values = new double[bytes.remaining() / Double.BYTES];
    bytes.asDoubleBuffer().get(values);
    return values;
  }

  public String readString() {
    return UTF_8.decode(takeArray(1)).toString();
  }

  /** The error to throw for a value that no writer produces. */
  public IndexFileException damaged(String detail) {
    return IndexFileException.damaged(file, detail);
  }

  private ByteBuffer takeArray(int width) {
    return take((long) readInt() * width);
  }

  private ByteBuffer take(long bytes) {
    if (bytes < 0 || bytes > buffer.remaining()) {
      throw damaged("a value runs past its end");
    }
    int at = buffer.position();
    return buffer.position(at + (int) bytes).slice(at, (int) bytes).order(buffer.order());
  }
}
