package org.pglsi.e2e.harness;

import java.util.List;
import java.util.stream.Stream;

/** The kinds and variants that SQL tests run on. */
public final class Kinds {
  /** For {@code @MethodSource}. */
  public static final String ALL = "org.pglsi.e2e.harness.Kinds#all";

  public static final String VARIANTS = "org.pglsi.e2e.harness.Kinds#variants";

  private Kinds() {}

  /** A kind with its options, as written inside {@code WITH (...)}. */
  public record Variant(String kind, String options) {}

  public static List<Variant> variants() {
    return Stream.of(
            variantsOf("lisa", "partitioning", "auto", "original", "modified"),
            variantsOf("rsmi", "curve", "hilbert", "z"),
            variantsOf("fhsie", "storage", "mx", "mxc", "t"),
            variantsOf("sprig", "model", "ih_plus", "ih", "compressed"),
            ifxVariants())
        .flatMap(variants -> variants)
        .toList();
  }

  public static List<String> all() {
    return variants().stream().map(Variant::kind).distinct().toList();
  }

  private static Stream<Variant> ifxVariants() {
    return Stream.of("kdtree", "rtree", "quadtree")
        .map(tree -> "tree = " + tree + ", search")
        .flatMap(options -> variantsOf("ifx", options, "binary", "linear", "exponential"));
  }

  private static Stream<Variant> variantsOf(String kind, String option, String... values) {
    return Stream.of(values).map(value -> new Variant(kind, option + " = " + value));
  }
}
