package org.pglsi.cli.error;

import org.jspecify.annotations.Nullable;

/**
 * A failure that the user can mend. It is printed without a stack trace, and the exit code is 1.
 */
public final class CommandException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String hint;

  /**
   * @param message the cause, in lower case and without a full stop
   * @param hint the remedy, as sentences
   */
  public CommandException(String message, String hint) {
    this(message, hint, null);
  }

  public CommandException(String message, String hint, @Nullable Throwable cause) {
    super(message, cause);
    this.hint = hint;
  }

  public String hint() {
    return hint;
  }
}
