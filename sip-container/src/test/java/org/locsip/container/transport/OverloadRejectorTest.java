package org.locsip.container.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OverloadRejectorTest {
  @Test
  void itTakesABoundedNumberAndRefusesEachThoughOneFails() throws InterruptedException {
    Semaphore mayRefuse = new Semaphore(0);
    Semaphore refused = new Semaphore(0);
    AtomicBoolean faulty = new AtomicBoolean(true);
    Runnable refusal =
        () -> {
          mayRefuse.acquireUninterruptibly();
          refused.release();
          if (faulty.getAndSet(false)) {
            throw new IllegalStateException("planted");
          }
        };
    try (OverloadRejector rejector = new OverloadRejector()) {
      int taken = (int) IntStream.range(0, 5_000).filter(i -> rejector.offer(refusal)).count();
      assertThat(taken).isBetween(1_024, 1_025);

      mayRefuse.release(taken);
      assertThat(refused.tryAcquire(taken, 20, TimeUnit.SECONDS)).isTrue();
    }
  }
}
