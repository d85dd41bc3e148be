package org.locsip.client.transport;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one flow open through a NAT, and finds out when it has failed (RFC 5626 4.4): by an empty
 * line on a connection, and by STUN over UDP.
 */
final class KeepAlive {
  static final Duration USUAL_FOR_CONNECTIONS = Duration.ofMinutes(2);
  static final Duration USUAL_FOR_DATAGRAMS = Duration.ofSeconds(29);

  private static final Duration PONG_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration STUN_RTO = Duration.ofMillis(500);

  private final EventLoop loop;
  private final StackConfig config;
  private final Flow flow;
  private final Duration interval;
  private final Consumer<String> onFailure;
  private Future<?> timer = CompletableFuture.completedFuture(false);

  /** Null unless a keep-alive is waiting for its answer. */
  private @Nullable Future<?> deadline;

  private @Nullable Stun stun;
  private @Nullable String mappedAddress;

  KeepAlive(
      EventLoop loop,
      StackConfig config,
      Flow flow,
      Duration interval,
      Consumer<String> onFailure) {
    this.loop = loop;
    this.config = config;
    this.flow = flow;
    this.interval = interval;
    this.onFailure = onFailure;
  }

  Duration interval() {
    return interval;
  }

  /** After 80 to 100 % of the interval, so that the clients of one proxy drift apart. */
  void scheduleNext() {
    stop();
    double share = ThreadLocalRandom.current().nextDouble(0.8, 1);
    timer = loop.schedule(Duration.ofMillis((long) (interval.toMillis() * share)), this::ping);
  }

  void stop() {
    timer.cancel(false);
    if (deadline != null) {
      deadline.cancel(false);
    }
    deadline = null;
    stun = null;
  }

  private void ping() {
    Duration wait =
        flow.isReliable() ? config.timeoutUpTo(PONG_TIMEOUT) : config.transactionTimeout();
    deadline =
        loop.schedule(
            wait, () -> onFailure.accept("no answer to a keep-alive from " + flow.destination()));
    if (flow.isReliable()) {
      flow.write("\r\n\r\n".getBytes(US_ASCII));
    } else {
      stun = new Stun();
      transmit(stun.request(), STUN_RTO);
    }
  }

  private void transmit(byte[] request, Duration pause) {
    flow.write(request);
    timer = loop.schedule(pause, () -> transmit(request, pause.multipliedBy(2)));
  }

  /** Whatever comes on a connection shows that it works, and the pong may be queued behind it. */
  void received(Flow from, byte[] bytes) {
    if (flow.isReliable()) {
      if (deadline != null && from.equals(flow)) {
        scheduleNext();
      }
    } else if (stun != null && Stun.isStun(bytes) && stun.isAnsweredBy(bytes)) {
      Optional<String> mapped = stun.mappedAddress(bytes);
      if (mapped.isEmpty()) {
        onFailure.accept(flow.destination() + " has refused a keep-alive");
      } else if (mappedAddress != null && !mappedAddress.equals(mapped.get())) {
        onFailure.accept("a NAT has given this client another address");
      } else {
        mappedAddress = mapped.get();
        scheduleNext();
      }
    }
  }
}
