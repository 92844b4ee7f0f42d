package org.pglsi.index.spi;

import java.util.List;
import org.pglsi.index.store.PageRef;

/** A build option of an index kind, as users write it in {@code WITH (...)}. */
public sealed interface Option {
  String name();

  String defaultValue();

  boolean accepts(String value);

  /** The accepted values, in words. */
  String allowed();

  /** The option that every kind has: the most entries on one page. */
  static Whole pageCapacity(int byDefault) {
    return new Whole("page_capacity", byDefault, 4, PageRef.MAX_ENTRIES);
  }

  /** One of some lower-case words; the first is the default. */
  record Choice(String name, List<String> values) implements Option {
    @Override
    public String defaultValue() {
      return values.get(0);
    }

    @Override
    public boolean accepts(String value) {
      return values.contains(value);
    }

    @Override
    public String allowed() {
      return String.join(", ", values);
    }
  }

  /** An integer in a closed range. */
  record Whole(String name, int byDefault, int min, int max) implements Option {
    @Override
    public String defaultValue() {
      return Integer.toString(byDefault);
    }

    @Override
    public boolean accepts(String value) {
      try {
        int number = Integer.parseInt(value);
        return number >= min && number <= max;
      } catch (NumberFormatException e) {
        return false;
      }
    }

    @Override
    public String allowed() {
      return "integers from " + min + " to " + max;
    }
  }
}
