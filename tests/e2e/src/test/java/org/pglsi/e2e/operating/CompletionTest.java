package org.pglsi.e2e.operating;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Program;

class CompletionTest {
  @Test
  void bashCompletesCommandsAndOptions() {
    String script =
        """
        source <("$@" completion bash)
        for COMP_LINE in 'lsi stat' 'lsi serve --metrics-p' 'lsi sandbox sto'; do
          read -ra COMP_WORDS <<<"$COMP_LINE"
          COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
          $(complete -p lsi | sed 's/.*-F \\([^ ]*\\).*/\\1/')
          echo "${COMPREPLY[*]}"
        done
        """;
    assertThat(Program.lsi().under("bash", "-c", script, "bash").run().succeeds().lines())
        .containsExactly("status", "--metrics-port", "stop");
  }

  @Test
  void outputThatCannotBeWrittenIsAFailure() {
    Program toFullDisk = Program.lsi("completion").under("sh", "-c", "\"$@\" >/dev/full", "sh");
    assertThat(toFullDisk.run().fails()).contains("cannot write all of the output");
  }
}
