package org.pglsi.index.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ModelOutput} wrote. The checksum has passed, and lengths are checked again. */
public final class ModelInput {
  private final ByteBuffer buffer;
  private final Path file;
  private final @Nullable PageFile pages;

  private final int format;
  private final List<Long> modelPagesRead = new ArrayList<>();

  ModelInput(ByteBuffer buffer, Path file, int format) {
    this(buffer, file, format, null);
  }

  private ModelInput(ByteBuffer buffer, Path file, int format, @Nullable PageFile pages) {
    this.buffer = buffer;
    this.file = file;
    this.format = format;
    this.pages = pages;
  }

  /** An input that goes on from here, and finds model pages in {@code pageFile}. */
  public ModelInput withPages(PageFile pageFile) {
    return new ModelInput(buffer, file, format, pageFile);
  }

  /** The format version of the manifest. */
  public int format() {
    return format;
  }

  /** The words that {@link PageWriter#writeModel} put on these pages. */
  public long[] readModel(long[] modelPages) {
    if (pages == null) {
      throw new IllegalStateException("no page file is open beside " + file);
    }
    Arrays.stream(modelPages).forEach(modelPagesRead::add);
    return ModelPages.read(pages, modelPages);
  }

  /** The pages that {@link #readModel} has been given. */
  public List<Long> modelPagesRead() {
    return modelPagesRead;
  }

  /** Whether {@link ModelOutput#writeBlocks} wrote what comes next. */
  public boolean isAtBlocks() {
    return buffer.remaining() >= Integer.BYTES
        && buffer.getInt(buffer.position()) == ModelOutput.BLOCKS;
  }

  /** The root of what {@link ModelOutput#writeBlocks} wrote. */
  public Block readBlocks() {
    readInt();
    return BlockTree.read(this);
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
