package org.pglsi.server.protocol;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.DoubleStream;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.Mark;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.spi.Sketch;
import org.pglsi.server.monitor.ConnectionCounters;
import org.pglsi.server.monitor.Count;
import org.pglsi.server.monitor.LogThrottle;
import org.pglsi.server.protocol.ForeignDataWrapper.Description;
import org.pglsi.server.protocol.ForeignDataWrapper.PathKey;
import org.pglsi.server.protocol.ForeignDataWrapper.PathKeys;
import org.pglsi.server.protocol.ForeignDataWrapper.RelSize;
import org.pglsi.server.protocol.ForeignDataWrapper.Unusable;
import org.pglsi.server.protocol.ForeignDataWrapper.Usable;
import org.pglsi.server.registry.Owner;
import org.pglsi.server.transport.BackendConnection;
import org.pglsi.server.transport.Release;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns one connection's requests into calls on its wrapper, and the outcomes into replies. */
public final class Dispatcher {
  private static final Logger LOG = LoggerFactory.getLogger(Dispatcher.class);
  private static final LogThrottle COMPLAINTS = new LogThrottle(LOG, "failed requests");

  private static final int GET_REL_SIZE = 1;
  private static final int GET_PATH_KEYS = 2;
  private static final int CAN_SORT = 3;
  private static final int CAN_LIMIT = 4;
  private static final int EXPLAIN = 5;
  private static final int EXECUTE = 6;
  private static final int FETCH = 7;
  static final int END_SCAN = 8;
  private static final int IMPORT_SCHEMA = 9;
  private static final int BUILD_BEGIN = 10;
  private static final int BUILD_ROWS = 11;
  private static final int BUILD_END = 12;
  private static final int APPLY = 13;
  private static final int CHECKPOINT = 14;
  private static final int VERIFY = 15;
  private static final int IDENTIFY = 16;
  private static final int UPLOAD = 17;
  private static final int SKETCH = 18;
  private static final int GET_VERSION = 19;

  private static final int MAX_CURSOR = 4095;
  private static final int NO_CURSOR = -1;
  private static final int MAX_DESCRIPTIONS = 256;

  /**
   * The longest reason in a description, so that a reply with the most of them fits in one frame.
   */
  private static final int MAX_REASON_BYTES = 500;

  // The most troubles of upkeep that fit in one frame, and the most bytes of each.
  private static final int MAX_TROUBLES = 1000;
  private static final int MAX_TROUBLE_BYTES = 100;

  private static final long TRIM_AFTER_MILLIS = 5000;

  private final BackendConnection connection;
  private final ForeignDataWrapper wrapper;
  private final ConnectionCounters counters;
  private final Cancellation cancellation;
  private final Request request = new Request();
  private final Reply reply = new Reply();
  private final Scan scan = new Scan();

  // The open cursor that the current request concerns, and the entries to prepare after the reply.
  private int cursor;
  private int ahead;

  public Dispatcher(
      BackendConnection connection,
      ForeignDataWrapper wrapper,
      ConnectionCounters counters,
      Cancellation cancellation) {
    this.cancellation = cancellation;
    this.connection = connection;
    this.wrapper = wrapper;
    this.counters = counters;
  }

  /** Answers requests until the connection ends, which is always by an exception. */
  public void serve() throws IOException {
    while (true) {
      serveOne();
    }
  }

  private void serveOne() throws IOException {
    if (!request.receive(connection, TRIM_AFTER_MILLIS)) {
      request.trim();
      reply.trim();
      wrapper.trim();
      request.receive(connection, 0);
    }
    int verb = request.verb();
    counters.add(countOf(verb), 1);
    cursor = NO_CURSOR;
    ahead = 0;
    cancellation.serve(request.number());
    reply.begin(verb, request.number());
    if (verb != APPLY) {
      wrapper.dropStaged();
    }
    try {
      dispatch(verb);
      if (verb == END_SCAN) {
        return;
      }
    } catch (IOException | RuntimeException | Error failure) {
      if (connection.isClosing()) {
        // The client then finds the sidecar unreachable, which VACUUM and DDL survive. An error
        // reply that says "cancelled" would abort them.
        throw new EOFException("the sidecar is stopping");
      }
      fail(verb, failure);
    }
    reply.send(connection);
    if (cursor != NO_CURSOR) {
      cancellation.prepare(cursor);
      wrapper.prefetch(cursor, ahead);
    }
  }

  private void dispatch(int verb) throws IOException {
    switch (verb) {
      case GET_REL_SIZE -> getRelSize();
      case GET_PATH_KEYS -> getPathKeys();
      case CAN_SORT -> reply.putBoolean(wrapper.canSort(scan.read(request)));
      case CAN_LIMIT -> reply.putBoolean(wrapper.canLimit(scan.read(request)));
      case EXPLAIN -> reply.putString(wrapper.explain(scan.read(request)));
      case EXECUTE -> execute();
      case FETCH -> fetch();
      case END_SCAN -> endScan();
      case IMPORT_SCHEMA -> importSchema();
      case BUILD_BEGIN -> buildBegin();
      case BUILD_ROWS -> wrapper.buildRows(new Batch(request));
      case BUILD_END -> buildEnd();
      case APPLY -> apply();
      case CHECKPOINT -> reply.putMark(wrapper.checkpoint(readLoneBuild()));
      case VERIFY -> wrapper.verify(readLoneBuild());
      case IDENTIFY -> identify();
      case UPLOAD -> upload();
      case SKETCH -> putSketch(wrapper.sketch(readLoneBuild()));
      case GET_VERSION -> getVersion();
      default -> throw SqlError.malformed("there is no verb " + Integer.toUnsignedString(verb));
    }
  }

  private static Count countOf(int verb) {
    return switch (verb) {
      case GET_REL_SIZE, GET_PATH_KEYS, CAN_SORT, CAN_LIMIT, EXPLAIN -> Count.PLAN_REQUESTS;
      case EXECUTE -> Count.EXECUTE_REQUESTS;
      case FETCH -> Count.FETCH_REQUESTS;
      case BUILD_BEGIN, BUILD_ROWS, BUILD_END -> Count.BUILD_REQUESTS;
      case APPLY, CHECKPOINT -> Count.JOURNAL_REQUESTS;
      default -> Count.OTHER_REQUESTS;
    };
  }

  /**
   * Frees the request's memory before it builds the error reply, because the failure may be a full
   * heap.
   */
  private void fail(int verb, Throwable failure) {
    if (cursor != NO_CURSOR) {
      wrapper.endScan(cursor);
      cursor = NO_CURSOR;
    }
    if (verb == BUILD_BEGIN || verb == BUILD_ROWS || verb == BUILD_END) {
      wrapper.abandonBuild();
    }
    wrapper.dropStaged();
    SqlError error = SqlError.of(failure);
    counters.addError(error.state());
    if (!SqlError.FAULTS.contains(error.state()) || !COMPLAINTS.admits()) {
      LOG.debug("A request (verb {}) failed: {}", verb, error.message());
    } else if (error.state().equals(SqlError.INTERNAL_ERROR)) {
      LOG.error("A request (verb {}) failed", verb, failure);
    } else {
      LOG.warn("A request (verb {}) failed: {}", verb, error.message());
    }
    reply.putError(error);
  }

  private void getRelSize() {
    RelSize size = wrapper.getRelSize(scan.read(request));
    reply.putDouble(size.entries());
    reply.putDouble(size.pages());
    reply.putMark(size.mark());
  }

  private UUID readLoneBuild() {
    UUID build = request.readUuid();
    request.end();
    return build;
  }

  private void getPathKeys() {
    PathKeys paths = wrapper.getPathKeys(readLoneBuild());
    reply.putLong(paths.entries());
    reply.putInt(paths.keys().size());
    for (PathKey key : paths.keys()) {
      reply.putInt(key.operator());
      reply.putDouble(key.entries());
    }
  }

  private void execute() {
    readCursor();
    int columns = Batch.readColumns(request);
    int rows = request.readClamped();
    ahead = request.readClamped();
    putResult(wrapper.execute(cursor, scan.read(request), columns, rows));
  }

  private void fetch() {
    readCursor();
    int rows = request.readClamped();
    ahead = request.readClamped();
    request.end();
    putResult(wrapper.fetch(cursor, rows));
  }

  private void endScan() {
    readCursor();
    request.end();
    wrapper.endScan(cursor);
  }

  private void readCursor() {
    cursor = request.readAtMost(MAX_CURSOR, "the cursor's number");
  }

  private void putResult(Result result) {
    reply.putResult(result);
    if (result.isLast()) {
      cursor = NO_CURSOR;
    }
  }

  private void importSchema() {
    List<UUID> builds = new ArrayList<>();
    for (int i = request.readAtMost(MAX_DESCRIPTIONS, "the number of builds"); i > 0; i--) {
      builds.add(request.readUuid());
    }
    request.end();
    for (Description description : wrapper.importSchema(builds)) {
      if (description instanceof Usable index) {
        reply.putInt(0);
        reply.putString(index.definition().kind().name());
        reply.putInt(index.definition().layout().dimensions());
        reply.putInt(index.definition().layout().payloadBytes());
        reply.putLong(index.entries());
        reply.putLong(index.sizeBytes());
        reply.putLong(index.modelBytes());
        reply.putMark(index.mark());
      } else {
        reply.putInt(1);
        reply.putString(((Unusable) description).reason(), MAX_REASON_BYTES);
      }
    }
  }

  private void buildBegin() {
    UUID build = request.readUuid();
    Owner owner =
        new Owner(
            Integer.toUnsignedLong(request.readInt()),
            Integer.toUnsignedLong(request.readInt()),
            request.readAtMost(1, "the temporary flag") == 1,
            request.readLong());
    String kind = request.readString();
    int dimensions = request.readClamped();
    int payloadBytes = request.readClamped();
    long expected = request.readLong();
    Map<String, String> options = new HashMap<>();
    for (int i = request.readClamped(); i > 0; i--) {
      options.put(request.readString(), request.readString());
    }
    request.end();
    IndexDefinition definition;
    try {
      definition =
          IndexDefinition.of(build, kind, new EntryLayout(dimensions, payloadBytes), options);
    } catch (IllegalArgumentException e) {
      throw new SqlError(SqlError.INVALID_PARAMETER_VALUE, String.valueOf(e.getMessage()), "", "");
    }
    wrapper.buildBegin(definition, owner, expected < 0 ? Long.MAX_VALUE : expected);
  }

  private void buildEnd() throws IOException {
    request.end();
    reply.putLong(wrapper.buildEnd());
  }

  private void apply() throws IOException {
    UUID build = request.readUuid();
    Mark before = new Mark(request.readLong(), request.readLong());
    long stampAfter = request.readLong();
    boolean more = request.readAtMost(1, "the flag for more") == 1;
    request.readAtMost(0, "the reserved field");
    reply.putMark(wrapper.apply(build, before, stampAfter, more, new Batch(request)));
  }

  private void upload() {
    int offset = request.readClamped();
    ByteBuffer bytes = request.readBytes(request.readInt());
    request.end();
    wrapper.upload(offset, bytes);
  }

  private void putSketch(List<Sketch.Layer> layers) {
    reply.putInt(layers.size());
    for (Sketch.Layer layer : layers) {
      reply.putString(layer.part().name());
      reply.putInt(layer.part().level());
      reply.putBoolean(layer.figures().get(0) instanceof Sketch.Circle);
      reply.putInt(layer.figures().size());
      for (Sketch.Figure figure : layer.figures()) {
        reply.putInt(figure.group());
        reply.putInt(figure.pieces());
        if (figure instanceof Sketch.Circle circle) {
          DoubleStream.of(circle.x(), circle.y(), circle.radius()).forEach(reply::putDouble);
        } else if (figure instanceof Sketch.Box box) {
          DoubleStream.of(box.minX(), box.minY(), box.maxX(), box.maxY()).forEach(reply::putDouble);
        }
      }
    }
  }

  private void identify() {
    request.end();
    reply.putUuid(wrapper.identify());
  }

  private void getVersion() {
    request.end();
    reply.putString(Release.NAME);
    List<Map.Entry<Long, String>> troubles =
        wrapper.upkeepTroubles().entrySet().stream()
            .sorted(Map.Entry.comparingByKey())
            .limit(MAX_TROUBLES)
            .toList();
    reply.putInt(troubles.size());
    for (Map.Entry<Long, String> trouble : troubles) {
      reply.putInt(trouble.getKey().intValue());
      reply.putString(trouble.getValue(), MAX_TROUBLE_BYTES);
    }
  }
}
