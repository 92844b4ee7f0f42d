package org.pglsi.index;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.GZIPInputStream;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.testing.Seeds;

/** The seeded data that every index is tested on. */
public enum DataSet {
  EMPTY(0),
  ONE(1),
  FEW(7),
  UNIFORM(20_000),
  SKEWED(20_000),
  CLUSTERED(20_000),
  TOWNS(171_075),
  ONE_SPOT(50_000),
  SPOT_IN_A_CROWD(20_000),
  DIAGONAL(12_000),
  VERTICAL(12_000),
  HORIZONTAL(12_000),
  LATTICE(12_000),
  HUGE(5_000),
  TINY(5_000),
  EVERY_MAGNITUDE(12_000),
  ADJACENT_DOUBLES(12_000),
  ODD_VALUES(3_000);

  /** Eleven bytes reach a whole lane and two kinds of plane. */
  private static final int PAYLOAD_BYTES = 11;

  private static final double[] ODD = {
    Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, Coordinates.NULL, -0.0
  };

  private static final Map<String, Entries> MADE = new ConcurrentHashMap<>();

  private final int size;

  DataSet(int size) {
    this.size = size;
  }

  public static EntryLayout layout(int dimensions) {
    return new EntryLayout(dimensions, PAYLOAD_BYTES);
  }

  /** Adds the entry with this number; row id and payload use all their bytes. */
  public static void add(Entries entries, double[] point, long number) {
    long rowId = (number * 0x9e3779b97f4bL) & 0xffff_ffff_ffffL;
    entries.add(point, rowId, ~rowId * 31, rowId >>> 24);
  }

  /** A copy that the caller may change. */
  public Entries generate(int dimensions) {
    Random random = Seeds.random(name().hashCode());
    Entries made = MADE.computeIfAbsent(name() + dimensions, key -> make(dimensions, random));
    Entries copy = new Entries(made.layout(), size);
    copy.addRange(made, 0, size);
    return copy;
  }

  /** The entries of the usual seed, whatever {@code lsi.seed} says. */
  public Entries fixed(int dimensions) {
    return make(dimensions, new Random(name().hashCode()));
  }

  private Entries make(int dimensions, Random random) {
    Entries entries = new Entries(layout(dimensions), size);
    List<String> towns = this == TOWNS ? townLines() : List.of();
    double[] point = new double[dimensions];
    for (int i = 0; i < size; i++) {
      double shared = random.nextDouble();
      for (int axis = 0; axis < dimensions; axis++) {
        point[axis] = this == TOWNS ? town(towns.get(i), axis) : value(random, axis, shared);
      }
      add(entries, point, i);
    }
    return entries;
  }

  private double value(Random random, int axis, double shared) {
    double unit = random.nextDouble();
    double signed = 2 * unit - 1;
    return switch (this) {
      case SKEWED -> axis == 0 ? unit : Math.pow(unit, 9);
      case CLUSTERED -> {
        int cluster = (int) (shared * shared * 12);
        yield 100 * Math.sin(cluster * (axis + 1.7)) + random.nextGaussian() / (1 << cluster);
      }
      case ONE_SPOT -> 4.25;
      case SPOT_IN_A_CROWD -> shared < 0.7 ? 0.5 : unit;
      case DIAGONAL -> shared * (axis + 1);
      case VERTICAL -> axis == 0 ? -3 : unit;
      case HORIZONTAL -> axis == 0 ? unit : -3;
      case LATTICE -> Math.rint(signed * 6);
      case HUGE -> signed * Double.MAX_VALUE;
      case TINY -> Math.rint(signed * 500) * Double.MIN_VALUE;
      case EVERY_MAGNITUDE -> signed * Math.pow(10, random.nextInt(600) - 300);
      case ADJACENT_DOUBLES -> 2e7 + random.nextInt(200) * Math.ulp(2e7);
      case ODD_VALUES -> random.nextInt(5) == 0 ? ODD[random.nextInt(ODD.length)] : signed;
      default -> 100 * signed;
    };
  }

  private static double town(String line, int axis) {
    String[] fields = line.split(",", -1);
    return Double.parseDouble(fields[fields.length - 2 + axis % 2]);
  }

  private static List<String> townLines() {
    try (var in = new GZIPInputStream(Files.newInputStream(Path.of("../../data/cities.csv.gz")))) {
      return new BufferedReader(new InputStreamReader(in, UTF_8)).lines().skip(1).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
