package org.pglsi.cli.progress;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class ProgressLineTest {
  private static String shown(boolean terminal) {
    StringWriter text = new StringWriter();
    ProgressLine line = new ProgressLine(new PrintWriter(text), terminal);
    line.show(new RunningBuild(1, "t", null, "lisa", true, "scanning table", 10, 0, 0));
    line.show(new RunningBuild(1, "t", null, "lisa", true, "scanning table", 60, 600, 1));
    line.show(new RunningBuild(1, "t", null, "lisa", true, "training models", null, 999, 2));
    line.clear();
    return text.toString();
  }

  @Test
  void aFileGetsOneLineForEachPhase() {
    assertThat(shown(false))
        .isEqualTo(
            """
            Building lisa: scanning table, 10%, 0 s
            Building lisa: training models, 999 entries, 2 s
            """);
  }

  @Test
  void aTerminalGetsOneLineThatIsRewrittenAndTakenAway() {
    assertThat(shown(true))
        .contains("\r\033[KBuilding lisa: scanning table, 60%, 600 entries, 1 s\r")
        .doesNotContain("\n")
        .endsWith("\r\033[K");
  }
}
