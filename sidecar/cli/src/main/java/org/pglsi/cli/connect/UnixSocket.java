package org.pglsi.cli.connect;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;

/**
 * As much of {@link Socket} as pgJDBC uses, over a Unix domain channel. The channel does not block,
 * because only a selector can give a read its timeout.
 */
final class UnixSocket extends Socket {
  private static final int BUFFER_BYTES = 64 * 1024;

  private final SocketChannel channel;
  private final Selector readable;
  private final Selector writable;
  private volatile int timeoutMillis;

  private UnixSocket(SocketChannel channel) throws IOException {
    this.channel = channel;
    channel.configureBlocking(false);
    readable = channel.register(Selector.open(), SelectionKey.OP_READ).selector();
    writable = channel.register(Selector.open(), SelectionKey.OP_WRITE).selector();
  }

  static UnixSocket open(Path file) throws IOException {
    return new UnixSocket(SocketChannel.open(UnixDomainSocketAddress.of(file)));
  }

  @Override
  public InputStream getInputStream() {
    return new InputStream() {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
      }

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        ByteBuffer buffer = ByteBuffer.wrap(bytes, offset, length);
        int count;
        while ((count = channel.read(buffer)) == 0 && length > 0) {
          await(readable, timeoutMillis);
        }
        return count;
      }
    };
  }

  @Override
  public OutputStream getOutputStream() {
    return new OutputStream() {
      @Override
      public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        ByteBuffer buffer = ByteBuffer.wrap(bytes, offset, length);
        while (buffer.hasRemaining()) {
          if (channel.write(buffer) == 0) {
            await(writable, 0);
          }
        }
      }
    };
  }

  /** Waits until the selector's one key is ready; 0 is no limit. */
  private static void await(Selector selector, int millis) throws IOException {
    int ready;
    try {
      ready = selector.select(key -> {}, millis);
    } catch (ClosedSelectorException e) {
      throw (IOException) new SocketException("Socket closed").initCause(e);
    }
    if (Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException("Interrupted");
    }
    if (ready == 0 && millis > 0 && selector.isOpen()) {
      throw new SocketTimeoutException("Read timed out");
    }
  }

  @Override
  public boolean isConnected() {
    return true;
  }

  @Override
  public boolean isClosed() {
    return !channel.isOpen();
  }

  @Override
  public synchronized void setSoTimeout(int millis) {
    timeoutMillis = millis;
  }

  @Override
  public synchronized int getSoTimeout() {
    return timeoutMillis;
  }

  @Override
  public synchronized int getSendBufferSize() {
    return BUFFER_BYTES;
  }

  @Override
  public synchronized int getReceiveBufferSize() {
    return BUFFER_BYTES;
  }

  @Override
  public synchronized void close() throws IOException {
    // TCP options such as keep-alive land on the superclass's unconnected socket, and do nothing.
    super.close();
    channel.close();
    readable.close();
    writable.close();
  }
}
