package org.pglsi.index.pack;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.pglsi.index.kernel.KernelChoice;

class WarmingFieldKernelsTest {
  private final AtomicInteger warmUps = new AtomicInteger();
  private final AtomicInteger callsOfTwin = new AtomicInteger();
  private final CompletableFuture<FieldKernels> twin = new CompletableFuture<>();
  private final FieldKernels kernels =
      new WarmingFieldKernels(
          () -> {
            warmUps.incrementAndGet();
            return twin.join();
          });

  @Test
  @Timeout(60)
  void thePlainKernelsAnswerUntilTheTwinIsWarm() throws InterruptedException {
    for (int call = 1; call < WarmingFieldKernels.CALLS_BEFORE_WARMING; call++) {
      assertUnpacks();
    }
    assertThat(warmUps).hasValue(0);

    while (warmUps.get() == 0) {
      assertUnpacks();
    }
    assertUnpacks();
    assertThat(callsOfTwin).hasValue(0);

    twin.complete(countedTwin());
    while (callsOfTwin.get() == 0) {
      assertUnpacks();
      Thread.sleep(1);
    }
    assertThat(warmUps).hasValue(1);
  }

  private void assertUnpacks() {
    byte[] page = new byte[3 + PackedPage.SLACK_BYTES];
    page[1] = 7;
    long[] values = new long[3];
    kernels.integers(page, 0, 8, new Selection().setRange(0, 3), 100, 0, 0, values, 0);
    assertThat(values).containsExactly(100, 107, 100);
  }

  private FieldKernels countedTwin() {
    FieldKernels vector = KernelChoice.vectorTwin(FieldKernels.class);
    return (FieldKernels)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {FieldKernels.class},
            (proxy, method, arguments) -> {
              callsOfTwin.incrementAndGet();
              return method.invoke(vector, arguments);
            });
  }
}
