package org.pglsi.server.protocol;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import org.pglsi.index.store.IndexFileException;
import org.pglsi.server.registry.OpenIndex;

/** A failed request, in the terms in which PostgreSQL reports it to the user. */
public final class SqlError extends RuntimeException {
  public static final String PROTOCOL_VIOLATION = "08P01";
  public static final String INVALID_PARAMETER_VALUE = "22023";
  public static final String INVALID_CURSOR_NAME = "34000";
  public static final String DUPLICATE_OBJECT = "42710";
  public static final String DISK_FULL = "53100";
  public static final String OUT_OF_MEMORY = "53200";
  public static final String PROGRAM_LIMIT_EXCEEDED = "54000";
  public static final String NOT_IN_PREREQUISITE_STATE = "55000";
  public static final String QUERY_CANCELED = "57014";
  public static final String IO_ERROR = "58030";
  public static final String INTERNAL_ERROR = "XX000";
  public static final String INDEX_CORRUPTED = "XX002";

  /** The states that tell of trouble in the sidecar, and not of a client's mistake. */
  public static final List<String> FAULTS =
      List.of(DISK_FULL, OUT_OF_MEMORY, IO_ERROR, INTERNAL_ERROR, INDEX_CORRUPTED);

  private static final long serialVersionUID = 1;
  private static final String REINDEX = "Rebuild the index with REINDEX.";

  private final String state;
  private final boolean needsRebuild;
  private final String detail;
  private final String hint;

  /** The message is a lower-case phrase; the detail and the hint are sentences, or empty. */
  public SqlError(String state, String message, String detail, String hint) {
    this(state, false, message, detail, hint);
  }

  private SqlError(String state, boolean needsRebuild, String message, String detail, String hint) {
    super(message, null, false, false);
    this.state = state;
    this.needsRebuild = needsRebuild;
    this.detail = detail;
    this.hint = hint;
  }

  public static SqlError malformed(String problem) {
    return new SqlError(
        PROTOCOL_VIOLATION,
        "malformed request to the sidecar: " + problem,
        "",
        "Install the extension and the sidecar from the same release.");
  }

  public static SqlError outOfMemory(String message, String detail) {
    return new SqlError(
        OUT_OF_MEMORY,
        message + "; raise -Xmx in LSI_JAVA_OPTS",
        detail,
        "The heap has %d MB. Restart the sidecar with more, such as LSI_JAVA_OPTS=-Xmx%dg."
            .formatted(
                Runtime.getRuntime().maxMemory() >> 20,
                (Runtime.getRuntime().maxMemory() >> 29) + 1));
  }

  /** Explains any failure. It looks at causes too, because parallel work wraps what it throws. */
  public static SqlError of(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SqlError error) {
        return error;
      } else if (cause instanceof IndexFileException file) {
        return unusableFile(file);
      } else if (OpenIndex.isMapFault(cause)) {
        return new SqlError(
            INDEX_CORRUPTED, true, "an index file is damaged: it was cut short", "", REINDEX);
      } else if (cause instanceof OutOfMemoryError) {
        return outOfMemory("the sidecar ran out of memory", "");
      } else if (cause instanceof CancellationException) {
        return new SqlError(QUERY_CANCELED, "the request was cancelled", "", "");
      } else if (cause instanceof IOException) {
        return inputOutput(cause.toString());
      } else if (cause instanceof UncheckedIOException) {
        return inputOutput(String.valueOf(cause.getMessage()));
      }
    }
    return new SqlError(
        INTERNAL_ERROR,
        "internal error in the sidecar: " + failure,
        "",
        "The sidecar's log has the stack trace.");
  }

  /**
   * The error for when a client's journal and the index's files are at one position with different
   * records.
   */
  public static SqlError otherHistory(UUID build, long position) {
    return new SqlError(
        NOT_IN_PREREQUISITE_STATE,
        true,
        "the files of build " + build + " are from another history of the index",
        "They differ from the journal at position " + position + ", as after a restore.",
        REINDEX);
  }

  private static SqlError unusableFile(IndexFileException failure) {
    String hint =
        switch (failure.fault()) {
          case MISSING -> "Check the sidecar's index directory, or rebuild the index with REINDEX.";
          case TOO_NEW -> "Run the newer sidecar again, or rebuild the index with REINDEX.";
          case DAMAGED, TOO_OLD -> REINDEX;
        };
    boolean damaged = failure.fault() == IndexFileException.Fault.DAMAGED;
    return new SqlError(
        damaged ? INDEX_CORRUPTED : NOT_IN_PREREQUISITE_STATE,
        true,
        String.valueOf(failure.getMessage()),
        "",
        hint);
  }

  /** Chooses an I/O failure's SQLSTATE by its message, because Java gives no errno. */
  private static SqlError inputOutput(String problem) {
    if (problem.contains("No space left on device") || problem.contains("quota exceeded")) {
      return new SqlError(
          DISK_FULL,
          "the sidecar's disk is full: " + problem,
          "",
          "Free some space for the sidecar's index directory.");
    }
    return new SqlError(
        IO_ERROR,
        "the sidecar cannot use its files: " + problem,
        "",
        "Check the disk and the permissions of the sidecar's index directory.");
  }

  /** The SQLSTATE. */
  public String state() {
    return state;
  }

  /** Whether the index's files are at fault, so that only a rebuild helps. */
  public boolean needsRebuild() {
    return needsRebuild;
  }

  public String message() {
    return String.valueOf(getMessage());
  }

  public String detail() {
    return detail;
  }

  public String hint() {
    return hint;
  }
}
