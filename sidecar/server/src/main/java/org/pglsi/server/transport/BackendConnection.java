package org.pglsi.server.transport;

import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.BooleanSupplier;

/**
 * The sidecar's end of one connection's two rings, for one thread. The client can write anything
 * into the shared memory at any time, so each value is read once, checked, and kept here.
 *
 * <p>Every wait throws an {@code EOFException} once the client has left or the sidecar is closing.
 */
public final class BackendConnection {
  public static final int MIN_FRAME_BYTES = 16;
  public static final int MAX_FRAME_BYTES = 128 << 10;

  static final int RING_BYTES = 256 << 10;

  private static final int REQUESTS_WRITTEN = 0;
  private static final int REQUESTS_READ = 128;
  private static final int REPLIES_WRITTEN = 256;
  private static final int REPLIES_READ = 384;
  private static final int SIDECAR_SLEEPS = 512;
  private static final int CLIENT_SLEEPS = 640;
  private static final int REQUEST_ABANDONED = 768;
  private static final int RINGS = 4096;

  static final int FILE_BYTES = RINGS + 2 * RING_BYTES;

  private static final VarHandle COUNTER =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle FLAG =
      MethodHandles.byteBufferViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private final PeerSocket socket;
  private final ByteBuffer memory;
  private final Ring requests;
  private final Ring replies;
  private final Spinner spinner = new Spinner();
  private final BooleanSupplier requestArrived = this::lookForRequests;
  private final BooleanSupplier roomFreed = this::lookForRoom;

  // The client's counters as last seen: looking again costs a cache miss.
  private long requestsWritten;
  private long repliesRead;

  /** The position in the request ring that the client has been told of. */
  private long requestsReleased;

  BackendConnection(PeerSocket socket, ByteBuffer memory) {
    this.socket = socket;
    this.memory = memory;
    this.requests = new Ring(memory, RINGS);
    this.replies = new Ring(memory, RINGS + RING_BYTES);
  }

  /**
   * Waits for a request, and returns its length for {@link #read}. It returns 0 if none came in
   * {@code millis}, unless that is 0.
   */
  public int awaitRequest(long millis) throws IOException {
    socket.checkOpen();
    if (requestsWritten == requests.position() && !await(requestArrived, millis)) {
      return 0;
    }
    long unread = requestsWritten - requests.position();
    if (unread < MIN_FRAME_BYTES || unread > RING_BYTES) {
      throw new ProtocolException("the request ring is said to hold " + unread + " bytes");
    }
    int length = requests.peekInt(0);
    if (length < MIN_FRAME_BYTES
        || length > Math.min(MAX_FRAME_BYTES, unread)
        || length % Long.BYTES != 0) {
      throw new ProtocolException(
          "a frame is said to have %d bytes, with %d in the ring".formatted(length, unread));
    }
    return length;
  }

  /**
   * Copies the request out. Its room is released with the reply, or before the next wait: doing so
   * now would wake a sleeping client for nothing.
   */
  public void read(byte[] into, int length) {
    requests.get(into, length);
  }

  /** Waits for room for a reply. The caller puts exactly that much, then calls {@link #publish}. */
  public Ring reserve(int length) throws IOException {
    while (replies.position() + length - repliesRead > RING_BYTES) {
      await(roomFreed, 0);
      long unread = replies.position() - repliesRead;
      if (unread < 0 || unread > RING_BYTES) {
        throw new ProtocolException("the reply ring is said to hold " + unread + " bytes");
      }
    }
    return replies;
  }

  public void publish() {
    COUNTER.setRelease(memory, REPLIES_WRITTEN, replies.position());
    releaseRequests();
  }

  /** Whether nobody waits for replies any more. It makes a system call; any thread may ask. */
  public boolean isGone() {
    return socket.isGone();
  }

  /** Whether the sidecar is stopping. Any thread may ask. */
  public boolean isClosing() {
    return socket.isHungUp();
  }

  /** Whether the client has stopped waiting for the reply to a request. Any thread may ask. */
  public boolean hasAbandoned(long request) {
    long abandoned = (long) COUNTER.getAcquire(memory, REQUEST_ABANDONED);
    return abandoned != 0 && Long.compareUnsigned(abandoned, request) >= 0;
  }

  /** Whether an unread request has this verb and this first field. Bad frames end the search. */
  public boolean isWaiting(int verb, int argument) {
    long written = (long) COUNTER.getAcquire(memory, REQUESTS_WRITTEN);
    long unread = Math.min(RING_BYTES, written - requests.position());
    for (int at = 0; at + MIN_FRAME_BYTES < unread; ) {
      int length = requests.peekInt(at);
      if (length < MIN_FRAME_BYTES || length > unread - at || length % Long.BYTES != 0) {
        return false;
      }
      if (length > MIN_FRAME_BYTES
          && requests.peekInt(at + Integer.BYTES) == verb
          && requests.peekInt(at + MIN_FRAME_BYTES) == argument) {
        return true;
      }
      at += length;
    }
    return false;
  }

  private void releaseRequests() {
    requestsReleased = requests.position();
    COUNTER.setRelease(memory, REQUESTS_READ, requestsReleased);
    VarHandle.fullFence();
    if ((int) FLAG.getAcquire(memory, CLIENT_SLEEPS) != 0) {
      socket.wakePeer();
    }
  }

  private boolean lookForRequests() {
    requestsWritten = (long) COUNTER.getAcquire(memory, REQUESTS_WRITTEN);
    return requestsWritten != requests.position();
  }

  private boolean lookForRoom() {
    long before = repliesRead;
    repliesRead = (long) COUNTER.getAcquire(memory, REPLIES_READ);
    return repliesRead != before;
  }

  private boolean await(BooleanSupplier ready, long millis) throws IOException {
    if (ready.getAsBoolean()) {
      return true;
    }
    if (requestsReleased != requests.position()) {
      releaseRequests();
    }
    return spinner.await(ready) || sleep(ready, millis);
  }

  /**
   * Sleeps until woken. No wake-up is lost: the client raises its counter and then reads our flag,
   * so one of us sees the other's write.
   */
  private boolean sleep(BooleanSupplier ready, long millis) throws IOException {
    FLAG.setRelease(memory, SIDECAR_SLEEPS, 1);
    VarHandle.fullFence();
    try {
      while (!ready.getAsBoolean()) {
        if (!socket.sleep(millis) && millis != 0) {
          return false;
        }
      }
      return true;
    } finally {
      FLAG.setRelease(memory, SIDECAR_SLEEPS, 0);
    }
  }
}
