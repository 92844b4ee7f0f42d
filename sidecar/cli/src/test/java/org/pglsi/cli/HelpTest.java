package org.pglsi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class HelpTest {
  private final StringWriter out = new StringWriter();

  static Stream<String> commands() {
    return withDescendants(Lsi.commandLine()).map(each -> each.getCommandSpec().qualifiedName());
  }

  private static Stream<CommandLine> withDescendants(CommandLine command) {
    return Stream.concat(
        Stream.of(command),
        command.getSubcommands().values().stream().flatMap(HelpTest::withDescendants));
  }

  private static String[] arguments(String line) {
    return Stream.of(line.split(" +", -1)).skip(1).toArray(String[]::new);
  }

  private int run(String line) {
    PrintWriter both = new PrintWriter(out, true);
    return Lsi.commandLine().setOut(both).setErr(both).execute(arguments(line));
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandHasExamplesThatItsParserAccepts(String command) {
    assertThat(run(command + " --help")).isZero();
    assertThat(out.toString()).contains("Example");
    List<String> examples =
        out.toString().lines().dropWhile(line -> !line.startsWith("Example")).toList();
    assertThat(examples).anyMatch(line -> line.contains(command + " "));
    // Those that need a shell to split them are left out.
    examples.stream()
        .map(String::strip)
        .filter(line -> line.matches("lsi [-\\w ./=,:@]+"))
        .forEach(line -> Lsi.commandLine().parseArgs(arguments(line)));
  }

  @Test
  void anUnknownShellOrOptionIsWrongUsage() {
    assertThat(run("lsi completion fish")).isEqualTo(2);
    assertThat(out.toString()).contains("name bash or zsh");
    assertThat(run("lsi status --jason")).isEqualTo(2);
  }
}
