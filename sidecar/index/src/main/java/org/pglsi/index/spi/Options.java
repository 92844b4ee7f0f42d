package org.pglsi.index.spi;

import static java.util.stream.Collectors.joining;

import java.util.Collections;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** The checked options of one index. Defaults are filled in, and stored with the index. */
public final class Options {
  private final Map<String, String> values;

  private Options(Map<String, String> values) {
    this.values = Collections.unmodifiableMap(values);
  }

  /** Checks {@code given}, or throws an {@link IllegalArgumentException} that lists the choices. */
  public static Options of(IndexKind kind, Map<String, String> given) {
    Map<String, String> values = new TreeMap<>();
    for (Option option : kind.options()) {
      String value = given.getOrDefault(option.name(), option.defaultValue());
      String folded = value.toLowerCase(Locale.ROOT);
      if (!option.accepts(folded)) {
        throw new IllegalArgumentException(
            "option %s of %s takes %s, not \"%s\""
                .formatted(option.name(), kind.name(), option.allowed(), value));
      }
      values.put(option.name(), folded);
    }
    for (String name : given.keySet()) {
      if (!values.containsKey(name)) {
        String known = kind.options().stream().map(Option::name).collect(joining(", "));
        throw new IllegalArgumentException(
            "%s has no option \"%s\"; it has %s".formatted(kind.name(), name, known));
      }
    }
    return new Options(values);
  }

  public String get(Option.Choice option) {
    return values.getOrDefault(option.name(), option.defaultValue());
  }

  public int get(Option.Whole option) {
    return Integer.parseInt(values.getOrDefault(option.name(), option.defaultValue()));
  }

  public Map<String, String> asMap() {
    return values;
  }
}
