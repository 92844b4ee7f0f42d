package org.pglsi.cli.load;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.pglsi.cli.error.CommandException;

/** The content of a file, gzipped or not, whatever its name says. */
final class FileBytes implements Closeable {
  private static final int BUFFER = 1 << 16;

  private final Path path;
  private final FileChannel channel;
  private final InputStream content;
  private final LongConsumer progress;

  private FileBytes(Path path, FileChannel channel, InputStream content, LongConsumer progress) {
    this.path = path;
    this.channel = channel;
    this.content = content;
    this.progress = progress;
  }

  /**
   * @param progress is told how far the file has been read, in its own bytes
   */
  static FileBytes open(Path path, LongConsumer progress) throws IOException {
    if (!Files.exists(path)) {
      throw new CommandException(path + ": no such file", "Name a CSV or TSV file.");
    }
    if (!Files.isRegularFile(path)) {
      throw new CommandException(
          path + " is not a regular file",
          "Save the data to a file: it is read twice, first to learn the columns' types.");
    }
    FileChannel channel = FileChannel.open(path);
    try {
      InputStream bytes = new BufferedInputStream(Channels.newInputStream(channel), BUFFER);
      bytes.mark(2);
      boolean gzipped = (bytes.read() | bytes.read() << 8) == GZIPInputStream.GZIP_MAGIC;
      bytes.reset();
      return new FileBytes(
          path, channel, gzipped ? new GZIPInputStream(bytes, BUFFER) : bytes, progress);
    } catch (EOFException | ZipException e) {
      channel.close();
      throw damaged(path, e);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  /** Returns how many bytes it read, which is less than {@code length} only at the end. */
  int read(byte[] into, int offset, int length) throws IOException {
    try {
      int count = content.readNBytes(into, offset, length);
      progress.accept(channel.position());
      return count;
    } catch (EOFException | ZipException e) {
      throw damaged(path, e);
    }
  }

  @Override
  public void close() throws IOException {
    content.close();
  }

  private static CommandException damaged(Path path, IOException cause) {
    return new CommandException(
        path + " is a damaged or incomplete gzip file", "Fetch or compress it again.", cause);
  }
}
