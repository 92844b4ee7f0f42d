package org.pglsi.index.shape;

/** Text that is not the WKT of a valid polygon. The message is a lower-case phrase. */
public final class BadPolygonException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final String hint;

  BadPolygonException(String message, String hint) {
    super(message);
    this.hint = hint;
  }

  /** The remedy, in sentences. */
  public String hint() {
    return hint;
  }
}
