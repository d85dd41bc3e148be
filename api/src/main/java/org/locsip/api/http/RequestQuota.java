package org.locsip.api.http;

import jakarta.ws.rs.core.Response.Status;
import java.time.Duration;
import java.time.Instant;
import org.locsip.loadcontrol.TokenBucket;

/** What one application may ask of this node. Past a limit, a method throws a {@link Problem}. */
final class RequestQuota {
  private static final Duration SOON = Duration.ofSeconds(1);

  /** So many bodies of the largest size may be in memory at once. */
  private static final int BODIES = 2;

  /**
   * The settings.
   *
   * @param rate requests a second, and as many in a burst
   * @param open requests that have not been answered in full
   */
  record Limits(int rate, int open, int bodyBytes) {}

  private final Limits limits;
  private final TokenBucket rate;
  private int open;
  private long bytes;

  RequestQuota(Limits limits, Instant now) {
    this.limits = limits;
    rate = new TokenBucket(limits.rate(), Duration.ofSeconds(1).dividedBy(limits.rate()), now);
  }

  synchronized Permit admit(Instant now) {
    if (open >= limits.open()) {
      throw tooMany(limits.open() + " open requests", SOON);
    }
    Duration delay = rate.delay(now);
    if (!delay.isZero()) {
      throw tooMany(limits.rate() + " requests a second", delay);
    }
    rate.take(now);
    open++;
    return new Permit();
  }

  synchronized boolean hasOpen() {
    return open > 0;
  }

  private static Problem tooMany(String limit, Duration delay) {
    return new Problem(
        Status.TOO_MANY_REQUESTS, "the application is at its limit of " + limit, delay);
  }

  /** One request's share, until it is released. */
  final class Permit {
    private long held;
    private boolean released;

    /** Makes room for a body of this size in all. */
    void reserve(long size) {
      synchronized (RequestQuota.this) {
        long most = (long) BODIES * limits.bodyBytes();
        if (size > limits.bodyBytes()) {
          throw new Problem(
              Status.REQUEST_ENTITY_TOO_LARGE,
              "the body is over the limit of " + limits.bodyBytes() + " bytes");
        } else if (!released && size > held) {
          if (bytes + size - held > most) {
            throw tooMany(most + " bytes in open requests", SOON);
          }
          bytes += size - held;
          held = size;
        }
      }
    }

    void release() {
      synchronized (RequestQuota.this) {
        if (!released) {
          released = true;
          open--;
          bytes -= held;
        }
      }
    }
  }
}
