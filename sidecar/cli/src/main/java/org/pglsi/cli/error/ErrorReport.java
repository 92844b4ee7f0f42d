package org.pglsi.cli.error;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** Prints what a command threw as its cause and remedy. Only a bug gets a stack trace. */
public final class ErrorReport {
  private ErrorReport() {}

  public static void print(Throwable thrown, PrintWriter err) {
    // Libraries wrap the error that explains the failure, so look through their wrappers.
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof CommandException e) {
        print(err, e.getMessage(), null, e.hint());
        return;
      }
      if (cause instanceof PSQLException e && e.getServerErrorMessage() != null) {
        ServerErrorMessage server = e.getServerErrorMessage();
        print(err, server.getMessage(), server.getDetail(), server.getHint());
        return;
      }
      if (cause instanceof SQLException e && !(e.getCause() instanceof SQLException)) {
        print(err, e.getMessage(), null, null);
        return;
      }
      if (cause instanceof IOException e) {
        print(err, describe(e), null, null);
        return;
      }
    }
    err.println("lsi: internal error; please report it with this trace");
    thrown.printStackTrace(err);
    err.flush();
  }

  /** The cause of an I/O error in words: Java's own message is often a bare path. */
  public static String describe(IOException e) {
    if (e instanceof NoSuchFileException) {
      return e.getMessage() + ": no such file or directory";
    }
    if (e instanceof AccessDeniedException) {
      return e.getMessage() + ": permission denied";
    }
    if (e instanceof FileAlreadyExistsException) {
      return e.getMessage() + ": a file of that name is in the way";
    }
    if (e instanceof NotDirectoryException) {
      return e.getMessage() + ": not a directory";
    }
    return e.getMessage() == null ? e.toString() : e.getMessage();
  }

  private static void print(
      PrintWriter err, @Nullable String message, @Nullable String detail, @Nullable String hint) {
    err.println("lsi: " + message);
    if (detail != null) {
      err.println("detail: " + detail);
    }
    if (hint != null) {
      err.println("hint: " + hint);
    }
    err.flush();
  }
}
