package org.pglsi.index.store;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileChannel.MapMode;

/**
 * A read-only memory map that can be undone at once: a deleted file keeps its disk space for as
 * long as it is mapped. Java 17 has only {@code Unsafe} for that, and later releases warn of it and
 * offer arenas, so both are reached by reflection.
 */
record FileMap(ByteBuffer bytes, AutoCloseable undo) {
  private static final int FIRST_RELEASE_WITH_ARENAS = 22;

  static FileMap of(FileChannel channel, long start, long length) throws IOException {
    if (Runtime.version().feature() < FIRST_RELEASE_WITH_ARENAS) {
      ByteBuffer bytes = channel.map(MapMode.READ_ONLY, start, length);
      return new FileMap(bytes, () -> clean(bytes));
    }
    try {
      Class<?> arenas = Class.forName("java.lang.foreign.Arena");
      AutoCloseable arena = (AutoCloseable) arenas.getMethod("ofShared").invoke(null);
      Object segment =
          FileChannel.class
              .getMethod("map", MapMode.class, long.class, long.class, arenas)
              .invoke(channel, MapMode.READ_ONLY, start, length, arena);
      Class<?> segments = Class.forName("java.lang.foreign.MemorySegment");
      return new FileMap((ByteBuffer) segments.getMethod("asByteBuffer").invoke(segment), arena);
    } catch (InvocationTargetException e) {
      throw new IOException(String.valueOf(e.getCause()), e);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this Java has no arenas", e);
    }
  }

  private static void clean(ByteBuffer bytes) throws ReflectiveOperationException {
    Class<?> unsafe = Class.forName("sun.misc.Unsafe");
    Field instance = unsafe.getDeclaredField("theUnsafe");
    instance.setAccessible(true);
    unsafe.getMethod("invokeCleaner", ByteBuffer.class).invoke(instance.get(null), bytes);
  }

  /** No thread may be reading the bytes, or read them later. */
  void unmap() throws IOException {
    try {
      undo.close();
    } catch (Exception e) {
      throw new IOException("cannot unmap a page file", e);
    }
  }
}
