package org.pglsi.index.ifx;

/** The ways from a predicted position to the true one (§4.2.2). */
enum LocalSearch {
  BINARY,
  LINEAR,
  EXPONENTIAL;

  /**
   * Returns the first of the ascending keys {@code keys[offset + i * stride]} that is above {@code
   * bound}, or their count if none is. {@code guess} is the position of a key. {@code error} is the
   * paper's Δ, which only the binary search needs.
   */
  int firstAbove(double[] keys, int offset, int stride, double bound, int guess, int error) {
    int count = keys.length / stride;
    return switch (this) {
      // Δ covers stored keys. A bound between two of them may belong one place further.
      case BINARY ->
          bisect(
              keys,
              offset,
              stride,
              bound,
              Math.max(0, guess - error),
              Math.min(count, guess + error + 1));
      case LINEAR -> walk(keys, offset, stride, bound, guess, count);
      case EXPONENTIAL -> gallop(keys, offset, stride, bound, guess, count);
    };
  }

  /** The answer lies from {@code low} to {@code high}, both included. */
  private static int bisect(
      double[] keys, int offset, int stride, double bound, int low, int high) {
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (keys[offset + middle * stride] > bound) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  private static int walk(
      double[] keys, int offset, int stride, double bound, int guess, int count) {
    int at = guess;
    while (at < count && keys[offset + at * stride] <= bound) {
      at++;
    }
    while (at > 0 && keys[offset + (at - 1) * stride] > bound) {
      at--;
    }
    return at;
  }

  private static int gallop(
      double[] keys, int offset, int stride, double bound, int guess, int count) {
    int step = 1;
    if (keys[offset + guess * stride] > bound) {
      while (guess - step >= 0 && keys[offset + (guess - step) * stride] > bound) {
        step *= 2;
      }
      return bisect(keys, offset, stride, bound, Math.max(0, guess - step + 1), guess - step / 2);
    }
    while (guess + step < count && keys[offset + (guess + step) * stride] <= bound) {
      step *= 2;
    }
    return bisect(keys, offset, stride, bound, guess + step / 2 + 1, Math.min(count, guess + step));
  }
}
