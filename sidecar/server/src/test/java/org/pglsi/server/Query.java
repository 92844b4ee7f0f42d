package org.pglsi.server;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A scan to send, and what brute force makes of it. */
final class Query {
  private final UUID build;
  private final Body quals = new Body();
  private int qualCount;
  private int flags;
  private int limit;
  private double[] origin = {};
  private Predicate<Row> matches = row -> true;

  Query(UUID build) {
    this.build = build;
  }

  Query range(int axis, double low, double high) {
    quals.u32(1, 20, axis).f64(low).f64(high);
    qualCount++;
    matches = matches.and(row -> row.axis(axis) >= low && row.axis(axis) <= high);
    return this;
  }

  /** A random square with this side. */
  Query square(Random random, double side) {
    for (int axis = 0; axis < 2; axis++) {
      double low = random.nextDouble() * (1 - side);
      range(axis, low, low + side);
    }
    return this;
  }

  /** A qual from a later version, whose length leaves what follows unaligned. */
  Query unknownQual() {
    return qual(77, new byte[3]);
  }

  Query qual(int operator, byte[] bytes) {
    quals.u32(operator, bytes.length).raw(bytes);
    qualCount++;
    return this;
  }

  /** The uploaded polygon, which holds the rows that {@code covered} names. */
  Query polygon(Predicate<Row> covered) {
    matches = matches.and(covered);
    return qual(2, new byte[0]);
  }

  /** Brute force takes these for boxes of two dimensions. */
  Query anyBox(double... bounds) {
    Body body = new Body();
    Arrays.stream(bounds).forEach(body::f64);
    matches =
        matches.and(
            row ->
                IntStream.range(0, bounds.length / 4)
                    .anyMatch(
                        box ->
                            row.axis(0) >= bounds[4 * box]
                                && row.axis(1) >= bounds[4 * box + 1]
                                && row.axis(0) <= bounds[4 * box + 2]
                                && row.axis(1) <= bounds[4 * box + 3]));
    return qual(3, body.bytes());
  }

  Query onSphere() {
    flags |= 8;
    return this;
  }

  Query keepsOdd() {
    flags |= 16;
    return this;
  }

  Query nearest(int expected, double... from) {
    flags |= 1;
    limit = expected;
    origin = from;
    return this;
  }

  Query approximate() {
    flags |= 2;
    return this;
  }

  Query count() {
    flags |= 4;
    return this;
  }

  Body appendTo(Body body) {
    body.uuid(build).u32(flags, limit, origin.length);
    for (double value : origin) {
      body.f64(value);
    }
    return body.u32(qualCount).raw(quals.bytes());
  }

  Body body() {
    return appendTo(new Body());
  }

  /** The matches: nearest first if that is asked for, else as they are in {@code rows}. */
  List<Row> bruteForce(List<Row> rows) {
    List<Row> found = new ArrayList<>(rows.stream().filter(matches).toList());
    found.sort(Comparator.comparingDouble(this::squaredDistance));
    return found;
  }

  private double squaredDistance(Row row) {
    double sum = 0;
    for (int axis = 0; axis < origin.length; axis++) {
      sum += (row.axis(axis) - origin[axis]) * (row.axis(axis) - origin[axis]);
    }
    return sum;
  }
}
