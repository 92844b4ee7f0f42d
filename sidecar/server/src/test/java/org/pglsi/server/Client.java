package org.pglsi.server;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** The verbs of docs/protocol.md, for indexes whose payload is that of {@link Row}. */
final class Client implements Closeable {
  static final int GET_REL_SIZE = 1;
  static final int GET_PATH_KEYS = 2;
  static final int CAN_SORT = 3;
  static final int CAN_LIMIT = 4;
  static final int EXPLAIN = 5;
  static final int EXECUTE = 6;
  static final int FETCH = 7;
  static final int END_SCAN = 8;
  static final int IMPORT_SCHEMA = 9;
  static final int BUILD_BEGIN = 10;
  static final int BUILD_ROWS = 11;
  static final int BUILD_END = 12;
  static final int APPLY = 13;
  static final int CHECKPOINT = 14;
  static final int VERIFY = 15;
  static final int IDENTIFY = 16;
  static final int UPLOAD = 17;
  static final int ALL_COLUMNS = 3;

  /** An error reply. */
  static final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;

    final String state;
    final int fault;
    final String detail;
    final String hint;

    Failure(String state, int fault, String message, String detail, String hint) {
      super(message);
      this.state = state;
      this.fault = fault;
      this.detail = detail;
      this.hint = hint;
    }
  }

  record Result(boolean last, int enforced, long pages, long total, Mark mark, List<Row> rows) {}

  record Mark(long position, long stamp) {
    static final Mark BUILT = new Mark(0, 0);

    static Mark read(ByteBuffer in) {
      return new Mark(in.getLong(), in.getLong());
    }

    /** The mark after these records. */
    Mark after(List<Row> records) {
      long next = stamp;
      for (Row record : records) {
        next = 31 * next + record.id();
      }
      return new Mark(position + records.size(), next);
    }
  }

  final Wire wire;

  /** Of the indexes in use; a batch does not say. */
  int dimensions = 2;

  Client(Path socket) throws IOException {
    wire = Wire.connect(socket);
  }

  /** Sends a request and returns its reply's body, discarding the replies to older ones. */
  ByteBuffer call(int verb, Body body) throws IOException {
    long request = wire.send(verb, body.bytes());
    Wire.Frame frame;
    do {
      frame = wire.receive();
    } while (frame.request() < request);
    assertThat(frame.request()).isEqualTo(request);
    ByteBuffer in = frame.body();
    if (frame.verb() == 0) {
      byte[] state = new byte[5];
      in.get(state);
      throw new Failure(new String(state, US_ASCII), in.get(), string(in), string(in), string(in));
    }
    assertThat(frame.verb()).isEqualTo(verb);
    return in;
  }

  static String string(ByteBuffer in) {
    byte[] bytes = new byte[in.getInt()];
    in.get(bytes);
    return new String(bytes, UTF_8);
  }

  Result execute(int cursor, Query query, int columns, int rows, int ahead) throws IOException {
    return result(call(EXECUTE, query.appendTo(new Body().u32(cursor, columns, rows, ahead))));
  }

  Result fetch(int cursor, int rows, int ahead) throws IOException {
    return result(call(FETCH, new Body().u32(cursor, rows, ahead)));
  }

  void endScan(int cursor) throws IOException {
    wire.send(END_SCAN, new Body().u32(cursor).bytes());
  }

  /** The rows of {@code first} and of all later batches. */
  List<Row> drain(int cursor, Result first, int rows, int ahead) throws IOException {
    List<Row> all = new ArrayList<>(first.rows());
    for (Result result = first; !result.last(); ) {
      result = fetch(cursor, rows, ahead);
      all.addAll(result.rows());
    }
    return all;
  }

  /** All matches, by id. */
  List<Row> select(Query query) throws IOException {
    return byId(drain(0, execute(0, query, ALL_COLUMNS, 100, 0), Integer.MAX_VALUE, 0));
  }

  static List<Row> byId(List<Row> rows) {
    return rows.stream().sorted(Comparator.comparingLong(Row::id)).toList();
  }

  ByteBuffer describe(UUID... builds) throws IOException {
    Body body = new Body().u32(builds.length);
    for (UUID build : builds) {
      body.uuid(build);
    }
    return call(IMPORT_SCHEMA, body);
  }

  UUID build(String kind, List<Row> rows) throws IOException {
    UUID build = begin(kind, rows.size(), Map.of());
    add(rows);
    assertThat(end()).isEqualTo(rows.size());
    return build;
  }

  UUID begin(String kind, long expected, Map<String, String> options) throws IOException {
    UUID build = UUID.randomUUID();
    call(BUILD_BEGIN, beginBody(build, kind, expected, options));
    return build;
  }

  Body beginBody(UUID build, String kind, long expected, Map<String, String> options) {
    Body body = new Body().uuid(build).u32(-2, 16_385, 0).u64(1L << 33);
    body.string(kind).u32(dimensions, Row.PAYLOAD_BYTES);
    body.u64(expected).u32(options.size());
    options.forEach((name, value) -> body.string(name).string(value));
    return body;
  }

  /** Sends the rows in frames that are as full as can be. */
  void add(List<Row> rows) throws IOException {
    int perFrame = (Wire.MAX_FRAME - 24) / (8 * (3 + dimensions));
    for (int from = 0; from < rows.size(); from += perFrame) {
      call(BUILD_ROWS, batchBody(rows.subList(from, Math.min(rows.size(), from + perFrame))));
    }
  }

  static Body batchBody(List<Row> rows) {
    Body body = new Body().u32(rows.size(), ALL_COLUMNS);
    rows.forEach(row -> body.u64(row.id()));
    for (int axis = 0; !rows.isEmpty() && axis < rows.get(0).coordinates().size(); axis++) {
      for (Row row : rows) {
        body.u64(row.coordinates().get(axis));
      }
    }
    rows.forEach(row -> body.u64(row.lanes().get(0)));
    rows.forEach(row -> body.u64(row.lanes().get(1)));
    return body;
  }

  long end() throws IOException {
    return call(BUILD_END, new Body()).getLong();
  }

  Mark apply(UUID build, Mark before, List<Row> records, boolean more) throws IOException {
    return Mark.read(call(APPLY, applyBody(build, before, records, more ? 1 : 0, 0)));
  }

  static Body applyBody(UUID build, Mark before, List<Row> records, int more, int reserved) {
    Body body = new Body().uuid(build).u64(before.position()).u64(before.stamp());
    return body.u64(before.after(records).stamp())
        .u32(more, reserved)
        .raw(batchBody(records).bytes());
  }

  Mark checkpoint(UUID build) throws IOException {
    return Mark.read(call(CHECKPOINT, new Body().uuid(build)));
  }

  /** The mark of the version that a new cursor sees. */
  Mark mark(UUID build) throws IOException {
    Mark mark = execute(9, new Query(build), 0, 0, 0).mark();
    endScan(9);
    return mark;
  }

  private Result result(ByteBuffer in) {
    boolean last = in.getInt() == 1;
    int enforced = in.getInt();
    long pages = in.getLong();
    long total = in.getLong();
    Mark mark = Mark.read(in);
    int count = in.getInt();
    int columns = in.getInt();
    int axes = (columns & 1) != 0 ? dimensions : 0;
    int width = 1 + axes + ((columns & 2) != 0 ? 2 : 0);
    assertThat(in.remaining()).isEqualTo(8 * width * count);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      List<Long> values = new ArrayList<>();
      for (int column = 0; column < width; column++) {
        values.add(in.getLong(in.position() + 8 * (column * count + i)));
      }
      rows.add(
          new Row(values.get(0), values.subList(1, 1 + axes), values.subList(1 + axes, width)));
    }
    return new Result(last, enforced, pages, total, mark, rows);
  }

  @Override
  public void close() throws IOException {
    wire.close();
  }
}
