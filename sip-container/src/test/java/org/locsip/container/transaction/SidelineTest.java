package org.locsip.container.transaction;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.locsip.container.transport.Head;
import org.locsip.container.transport.Inbound;

class SidelineTest {
  private static final Inbound REQUEST = new Inbound(Head.read("PUBLISH"), new byte[0], null, 0);

  @Test
  void itTakesABoundedNumberAndRefusesEachThoughOneFails() throws InterruptedException {
    Semaphore mayRefuse = new Semaphore(0);
    Semaphore refused = new Semaphore(0);
    AtomicBoolean faulty = new AtomicBoolean(true);
    try (Sideline sideline =
        new Sideline(
            request -> {
              mayRefuse.acquireUninterruptibly();
              refused.release();
              if (faulty.getAndSet(false)) {
                throw new IllegalStateException("planted");
              }
            })) {
      int taken = (int) IntStream.range(0, 5_000).filter(i -> sideline.offer(REQUEST)).count();
      assertThat(taken).isBetween(1_024, 1_025);

      mayRefuse.release(taken);
      assertThat(refused.tryAcquire(taken, 20, TimeUnit.SECONDS)).isTrue();
    }
  }
}
