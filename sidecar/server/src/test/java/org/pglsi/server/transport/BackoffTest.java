package org.pglsi.server.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;

class BackoffTest {
  private final Backoff backoff = new Backoff();

  @Test
  void aRareFailureCostsNoTry() {
    assertThat(tries(10_000, wait -> wait % 10 != 0)).isEqualTo(10_000);
  }

  @Test
  void steadyFailureLeavesOneTryInAHundred() {
    assertThat(tries(10_000, wait -> false)).isBetween(10, 100);
  }

  @Test
  void triesResumeSoonAfterTheyPayAgain() {
    tries(10_000, wait -> false);
    assertThat(tries(1000, wait -> true)).isGreaterThan(850);
  }

  private int tries(int waits, IntPredicate pays) {
    int tries = 0;
    for (int wait = 0; wait < waits; wait++) {
      if (backoff.shouldTry()) {
        backoff.record(pays.test(wait));
        tries++;
      }
    }
    return tries;
  }
}
