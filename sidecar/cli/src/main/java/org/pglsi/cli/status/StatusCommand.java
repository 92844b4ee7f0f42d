package org.pglsi.cli.status;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.GsonBuilder;
import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.Callable;
import org.pglsi.cli.connect.ConnectionOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code lsi status}. */
@Command(
    name = "status",
    description = "Show the sidecar, and a database's learned indexes and running builds.",
    exitCodeListHeading = "Exit codes:%n",
    exitCodeList = {
      "0:The sidecar answers, its upkeep works, and every index is ready",
      "1:The status could not be read",
      "2:Wrong usage",
      "3:The sidecar does not answer, its upkeep does not work, or an index is not ready"
    },
    footerHeading = "Examples:%n",
    footer = {"  lsi status --dbname maps", "  lsi status --json"})
public final class StatusCommand implements Callable<Integer> {
  private static final int NOT_READY = 3;

  @Spec CommandSpec spec = CommandSpec.create();
  @Mixin ConnectionOptions options = new ConnectionOptions();

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Override
  public Integer call() throws SQLException {
    Status status;
    try (Connection connection = options.connect()) {
      status = Status.read(connection);
    }
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(
          new GsonBuilder()
              .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
              .serializeNulls()
              .disableHtmlEscaping()
              .setPrettyPrinting()
              .create()
              .toJson(status));
    } else {
      StatusText.print(status, out);
      printHints(status, spec.commandLine().getErr());
    }
    return status.ready() ? ExitCode.OK : NOT_READY;
  }

  private static void printHints(Status status, PrintWriter err) {
    List<String> states = status.indexes().stream().map(IndexState::state).toList();
    if (!status.sidecar().isRunning()) {
      err.println("hint: Run lsi serve or lsi sandbox start, and see the sidecar's log.");
    } else if (!status.sidecar().isWell()) {
      err.println("hint: The sidecar's log has the cause. Until it is mended, journals grow.");
    }
    if (states.contains("needs_rebuild")) {
      err.println("hint: The sidecar's upkeep rebuilds such an index, and so does REINDEX.");
    }
    if (states.contains("invalid")) {
      err.println("hint: Drop or REINDEX an invalid index, unless a session is still at it.");
    }
  }
}
