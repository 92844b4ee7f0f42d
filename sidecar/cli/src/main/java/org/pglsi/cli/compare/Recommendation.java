package org.pglsi.cli.compare;

import static java.util.Comparator.comparingDouble;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The index to use for one subject, if the figures name one.
 *
 * @param statement the {@code CREATE INDEX} that makes it
 */
record Recommendation(
    String comparedOn,
    @Nullable String indexName,
    String headline,
    List<String> reasons,
    @Nullable String statement) {

  /** A smaller lead may be noise, and does not pay for a change. */
  static final double MARGIN = 1.2;

  static Recommendation of(Comparison comparison, List<Measurement> alike) {
    String subject = alike.get(0).comparedOn();
    List<Standing> all = Standing.of(comparison, alike);
    List<Standing> ranked = all.stream().filter(s -> s.sound() && s.speed() > 0).toList();
    List<String> reasons = new ArrayList<>();
    Optional<Standing> choice = choose(all, ranked, reasons);
    for (Standing standing : all) {
      if (standing.differs()) {
        reasons.add(standing.index().indexName() + " is ruled out: its answers differed.");
      }
    }
    if (choice.isEmpty()) {
      return new Recommendation(subject, null, "No recommendation.", reasons, null);
    }
    Comparison.Index index = choice.get().index();
    if (index.learned()) {
      reasons.add("A learned index needs the sidecar running. Writes were not measured.");
    }
    boolean exists = index.buildSeconds() == null;
    reasons.add(
        exists
            ? "The table has this index already:"
            : "The "
                + Labels.kind(index.kind())
                + " index existed only for this run. To create it:");
    String headline = "Use " + Labels.kind(index.kind()) + ".";
    return new Recommendation(
        subject, index.indexName(), headline, reasons, index.definition() + ";");
  }

  private static Optional<Standing> choose(
      List<Standing> all, List<Standing> ranked, List<String> reasons) {
    if (ranked.isEmpty()) {
      reasons.add(
          all.stream().anyMatch(Standing::sound)
              ? "No GiST index was measured to compare with. The option --build adds one."
              : "No index was measured in every workload with right answers.");
      return Optional.empty();
    }
    if (all.stream().allMatch(Standing::isGist)) {
      reasons.add("Only GiST took part, so there was nothing to compare.");
      return Optional.empty();
    }
    Optional<Standing> gist = fastest(ranked.stream().filter(Standing::isGist));
    List<Standing> rivals = ranked.stream().filter(s -> !s.isGist()).toList();
    if (gist.isEmpty()) {
      reasons.add("GiST was wrong, or not measured, in some workload.");
      Optional<Standing> best = fastest(rivals.stream());
      best.ifPresent(standing -> reasons.add(describe(standing)));
      return best;
    }
    Optional<Standing> winner =
        fastest(
            rivals.stream()
                .filter(s -> s.speed() >= MARGIN && 2 * s.wins() > s.range().getCount()));
    if (winner.isPresent()) {
      reasons.add(describe(winner.get()));
      reasons.add(
          "It takes %s, and GiST %s."
              .formatted(
                  Labels.size(winner.get().sizeBytes()), Labels.size(gist.get().sizeBytes())));
      return winner;
    }
    Optional<Standing> next = fastest(rivals.stream());
    reasons.add(
        next.isEmpty()
            ? "No other kind of index was measured in every workload with right answers."
            : "No other index was clearly faster. " + describe(next.get()));
    return gist;
  }

  private static Optional<Standing> fastest(Stream<Standing> standings) {
    return standings.max(comparingDouble(Standing::speed));
  }

  private static String describe(Standing standing) {
    String mean =
        "%s ran at %s GiST's speed"
            .formatted(Labels.kind(standing.index().kind()), Labels.times(standing.speed()));
    if (standing.range().getCount() == 1) {
      return mean + ".";
    }
    return "%s on average, from %s to %s, and was faster in %s of %s workloads."
        .formatted(
            mean,
            Labels.times(standing.range().getMin()),
            Labels.times(standing.range().getMax()),
            standing.wins(),
            standing.range().getCount());
  }
}
