package org.pglsi.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;
import org.pglsi.cli.error.CommandException;
import picocli.CommandLine;

class MonitoringOptionsTest {
  private static MonitoringOptions parse(String... arguments) {
    return CommandLine.populateCommand(new MonitoringOptions(), arguments);
  }

  @Test
  void metricsAreOffUnlessAskedForAndThenOnLoopback() {
    assertThat(parse().metricsAddress()).isNull();
    assertThat(parse("--metrics-port=9464").metricsAddress()).hasToString("/127.0.0.1:9464");
    assertThat(parse("--metrics-port=9464", "--metrics-address=::1").metricsAddress())
        .hasToString("/[0:0:0:0:0:0:0:1]:9464");
  }

  @Test
  void badValuesNameTheGoodOnes() {
    assertThatThrownBy(() -> parse("--metrics-port=65536")).hasMessageContaining("0 to 65535");
    assertThatThrownBy(() -> parse("--log-level=loud")).hasMessageContaining("info or debug");
    assertThatThrownBy(() -> parse("--metrics-address=127.0.0.1").metricsAddress())
        .hasMessageContaining("metrics are off");
  }

  @Test
  void aPortInUseIsAnError() throws IOException {
    try (ServerSocket mine =
        new ServerSocket(0, 1, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
      assertThatThrownBy(() -> parse("--metrics-port=" + mine.getLocalPort()).startMetrics())
          .isInstanceOf(CommandException.class)
          .hasMessageContaining("cannot serve metrics on port " + mine.getLocalPort());
    }
  }
}
