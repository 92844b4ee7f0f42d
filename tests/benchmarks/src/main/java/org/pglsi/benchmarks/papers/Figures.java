package org.pglsi.benchmarks.papers;

import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.pglsi.benchmarks.harness.Workload;

/** Measurements by subject and name. They are kept in a file, so that a part can be run again. */
final class Figures {
  // Per query; these go with a workload.
  static final String MICROS = "micros";
  static final String PAGES_READ = "pagesRead";
  static final String NODES_READ = "nodesRead";
  static final String ROWS = "rows";
  static final String RECALL = "recall";
  static final String SPEED = "speed";
  static final String TURNS_WON = "turnsWon";

  static final String BUILD_SECONDS = "buildSeconds";
  static final String HEAP_BYTES = "heapBytes";
  static final String FILE_BYTES = "fileBytes";
  static final String INNER_BYTES = "innerBytes";
  static final String INNER_NODES = "innerNodes";
  static final String MODEL_BYTES = "modelBytes";
  static final String MODEL_ERROR = "modelError";
  static final String PAGES = "pages";
  static final String DESCRIPTION = "description";

  /** Added to a subject, this names the figures of its approximate queries. */
  static final String APPROXIMATE = ".approximate";

  /** The same for a twin of IF-X with the leaves of that paper. */
  static final String PAPERS_LEAVES = ".papers-leaves";

  /** The model that SPRIG+'s paper prints as the first IH-tree, which is no option of ours. */
  static final String PRINTED_IH_TREE = sprigModel("printed");

  private static final String ANSWERS = "/answers ";

  private final Properties values = new Properties();

  static Figures read(Path file) throws IOException {
    Figures figures = new Figures();
    try (Reader in = Files.newBufferedReader(file)) {
      figures.values.load(in);
    }
    return figures;
  }

  void write(Path file) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      values.store(out, null);
    }
  }

  /** The subject of one of SPRIG+'s models, named as by its option. */
  static String sprigModel(String model) {
    return Entrant.SPRIG.key() + "." + model;
  }

  void addAll(Figures newer) {
    values.putAll(newer.values);
  }

  /** Takes an earlier round's times where they are less. Other work can only lengthen a time. */
  void keepLeastTimes(Figures earlier) {
    for (String key : earlier.values.stringPropertyNames()) {
      if (key.contains("/" + MICROS + ".") || key.endsWith("/" + BUILD_SECONDS)) {
        String before = earlier.values.getProperty(key);
        if (Double.parseDouble(before) < Double.parseDouble(values.getProperty(key, "Infinity"))) {
          values.setProperty(key, before);
        }
      }
    }
  }

  void putText(String subject, String name, String text) {
    values.setProperty(subject + "/" + name, text);
  }

  /** Empty if there is none. */
  String text(String subject, String name) {
    return values.getProperty(subject + "/" + name, "");
  }

  /** A negative value stands for {@link Contender#NOT_COUNTED}, and is left out. */
  void put(String subject, String name, double value) {
    if (value >= 0) {
      putText(subject, name, Double.toString(value));
    }
  }

  void put(String subject, String name, Workload workload, double value) {
    put(subject, name + "." + workload, value);
  }

  /** NaN if it was not measured. */
  double get(String subject, String name) {
    String text = text(subject, name);
    return text.isEmpty() ? Double.NaN : Double.parseDouble(text);
  }

  double get(String subject, String name, Workload workload) {
    return get(subject, name + "." + workload);
  }

  /** Notes a digest of a subject's answers to a set of queries on a set of points. */
  void putAnswers(String subject, String question, long digest) {
    values.setProperty(subject + ANSWERS + question, Long.toHexString(digest));
  }

  /** Throws unless all who answered a question gave the same answers. */
  void requireAgreement() {
    Map<String, String> firstKeys = new HashMap<>();
    for (String key : values.stringPropertyNames()) {
      int at = key.indexOf(ANSWERS);
      String question = at < 0 ? "" : key.substring(at + ANSWERS.length());
      String first = at < 0 ? null : firstKeys.putIfAbsent(question, key);
      if (first != null && !values.getProperty(first).equals(values.getProperty(key))) {
        throw new IllegalStateException(
            "%s and %s give different answers to %s"
                .formatted(
                    first.substring(0, first.indexOf(ANSWERS)), key.substring(0, at), question));
      }
    }
  }
}
