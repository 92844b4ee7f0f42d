package org.pglsi.benchmarks.harness;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A command line: options that each take a value, and the other words in their order. */
public final class Arguments {
  private final Map<String, String> options = new HashMap<>();
  private final List<String> words = new ArrayList<>();

  /** Throws an {@link IllegalArgumentException} for an option that is not among {@code known}. */
  public Arguments(List<String> known, String... args) {
    int next = 0;
    while (next < args.length) {
      String word = args[next++];
      if (!word.startsWith("--")) {
        words.add(word);
      } else if (!known.contains(word)) {
        throw new IllegalArgumentException("there is no option " + word);
      } else if (next == args.length) {
        throw new IllegalArgumentException(word + " needs a value");
      } else {
        options.put(word, args[next++]);
      }
    }
  }

  public List<String> words() {
    return words;
  }

  public @Nullable String text(String option) {
    return options.get(option);
  }

  public int number(String option, int usual, int least, int most) {
    String text = options.getOrDefault(option, Integer.toString(usual));
    long value = text.matches("\\d{1,10}") ? Long.parseLong(text) : -1;
    if (value < least || value > most) {
      throw new IllegalArgumentException(
          option + " must be a whole number from " + least + " to " + most + ", not " + text);
    }
    return (int) value;
  }
}
