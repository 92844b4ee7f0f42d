package org.pglsi.cli;

import java.io.PrintWriter;
import java.util.List;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code lsi completion}: one script serves bash, and zsh through its bashcompinit. */
@Command(
    name = "completion",
    description = "Print the script that completes lsi's commands and options.",
    footerHeading = "Examples:%n",
    footer = {"  source <(lsi completion bash)", "  lsi completion zsh > ~/.lsi-completion.zsh"})
final class CompletionCommand implements Runnable {
  private static final List<String> SHELLS = List.of("bash", "zsh");

  @Spec CommandSpec spec = CommandSpec.create();

  @Parameters(arity = "0..1", paramLabel = "SHELL", description = "bash or zsh. Default: bash.")
  String shell = "bash";

  @Override
  public void run() {
    if (!SHELLS.contains(shell)) {
      throw new ParameterException(
          spec.commandLine(), "There is no completion for \"" + shell + "\"; name bash or zsh");
    }
    PrintWriter out = spec.commandLine().getOut();
    out.print(AutoComplete.bash(spec.root().name(), spec.root().commandLine()));
    out.flush();
  }
}
