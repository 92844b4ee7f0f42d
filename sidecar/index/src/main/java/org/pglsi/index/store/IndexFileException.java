package org.pglsi.index.store;

import java.nio.file.Path;

/** An index's files cannot be used. Only a rebuild, or another release, mends that. */
public final class IndexFileException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** What is wrong with the file. */
  public enum Fault {
    MISSING("is missing"),
    DAMAGED("is damaged"),
    TOO_OLD("is too old for this release"),
    TOO_NEW("was written by a newer release");

    private final String phrase;

    Fault(String phrase) {
      this.phrase = phrase;
    }
  }

  private final Fault fault;

  public IndexFileException(Fault fault, Path file, String detail) {
    super("index file " + file + " " + fault.phrase + ": " + detail);
    this.fault = fault;
  }

  public static IndexFileException damaged(Path file, String detail) {
    return new IndexFileException(Fault.DAMAGED, file, detail);
  }

  public Fault fault() {
    return fault;
  }
}
