package org.pglsi.server.transport;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.concurrent.TimeUnit;

/**
 * One connection's socket, which never blocks a writer. Its thread is stopped by {@link #hangUp}
 * and never by an interrupt, which would close the index files that the thread shares with others.
 */
final class PeerSocket implements Closeable {
  private final SocketChannel channel;
  private final Selector selector;
  private final ByteBuffer wakeUps = ByteBuffer.allocateDirect(64);
  private final ByteBuffer wakeUp = ByteBuffer.allocateDirect(1);
  private volatile boolean gone;
  private volatile boolean hungUp;

  PeerSocket(SocketChannel channel) throws IOException {
    this.channel = channel;
    this.selector = Selector.open();
    try {
      channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
    } catch (IOException e) {
      selector.close();
      throw e;
    }
  }

  /** Reads exactly {@code length} bytes before {@code deadline}, a {@link System#nanoTime}. */
  ByteBuffer read(int length, long deadline) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    while (bytes.hasRemaining()) {
      int read = channel.read(bytes);
      if (read < 0 || gone) {
        throw closed();
      }
      if (read == 0) {
        long left = deadline - System.nanoTime();
        if (left <= 0) {
          throw new SocketTimeoutException("the handshake took too long");
        }
        selector.select(key -> {}, TimeUnit.NANOSECONDS.toMillis(left) + 1);
      }
    }
    return bytes.flip();
  }

  /** Writes a handshake message. A new socket always has room for one. */
  void write(ByteBuffer bytes) throws IOException {
    channel.write(bytes);
    if (bytes.hasRemaining()) {
      throw new IOException("the socket did not take the handshake");
    }
  }

  /** Sends a wake-up byte, unless the peer has a socket full of them. */
  void wakePeer() {
    try {
      channel.write(wakeUp.clear());
    } catch (IOException e) {
      gone = true;
    }
  }

  /** Blocks until woken, and is false if {@code millis} pass first. Zero waits for ever. */
  boolean sleep(long millis) throws IOException {
    checkOpen();
    boolean woken = selector.select(key -> {}, millis) > 0;
    if (isGone()) {
      throw closed();
    }
    return woken;
  }

  /** Asks the socket whether the peer has left, using up wake-up bytes. Any thread may call it. */
  synchronized boolean isGone() {
    try {
      int read;
      do {
        read = channel.read(wakeUps.clear());
      } while (read == wakeUps.capacity() && !gone);
      if (read < 0) {
        gone = true;
      }
    } catch (IOException e) {
      gone = true;
    }
    return gone;
  }

  /** Throws if the connection is known to be over. It makes no system call. */
  void checkOpen() throws EOFException {
    if (gone) {
      throw closed();
    }
  }

  /** Makes the connection's thread end it. Any thread may call it. */
  void hangUp() {
    hungUp = true;
    gone = true;
    selector.wakeup();
  }

  boolean isHungUp() {
    return hungUp;
  }

  private static EOFException closed() {
    return new EOFException("the connection is closed");
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      selector.close();
    }
  }
}
