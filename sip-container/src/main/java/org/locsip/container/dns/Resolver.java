package org.locsip.container.dns;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.locsip.container.dns.ServerLocator.Question;
import org.locsip.container.dns.ServerLocator.Server;
import org.locsip.container.transport.ListenerConfig;
import org.locsip.container.transport.SipTransport;

/**
 * Looks host names up on threads of its own, so that slow DNS delays only the requests that need
 * it.
 */
public final class Resolver implements AutoCloseable {
  private static final Duration MAX_AVOIDANCE = Duration.ofMinutes(2);

  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          8,
          8,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(1_000),
          new DefaultThreadFactory("sip-dns", true));
  private final LocationCache servers;
  private final LongSupplier nanoTime;
  private final Cache<Destination, Long> avoidedUntil =
      Caffeine.newBuilder().maximumSize(10_000).expireAfterWrite(MAX_AVOIDANCE).build();

  /** Asks these name servers, or with none the system's. */
  public Resolver(
      ListenerConfig config, List<InetSocketAddress> nameServers, LongSupplier nanoTime) {
    this(config, NameServers.of(nameServers), nanoTime);
  }

  Resolver(ListenerConfig config, NameServers nameServers, LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
    servers =
        new LocationCache(new ServerLocator(config, nameServers, nanoTime), threads, nanoTime);
  }

  /**
   * The destinations in the order to try them; none if the name is unknown.
   *
   * @param port negative, like a null transport, to let DNS say
   */
  public CompletableFuture<List<Destination>> resolve(
      String host, int port, @Nullable SipTransport transport) {
    InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
    if (literal != null) {
      SipTransport over = Objects.requireNonNullElse(transport, SipTransport.UDP);
      InetSocketAddress at = new InetSocketAddress(literal, port < 0 ? over.defaultPort() : port);
      return CompletableFuture.completedFuture(List.of(new Destination(at, over)));
    }
    return servers.get(new Question(host, port, transport)).thenApply(this::inOrder);
  }

  /** Puts a destination behind the others of its name, for two minutes. */
  public void avoid(Destination destination) {
    avoid(destination, MAX_AVOIDANCE);
  }

  /** The same for the given time, if that is shorter. */
  public void avoid(Destination destination, Duration time) {
    long nanos = Math.min(time.toNanos(), MAX_AVOIDANCE.toNanos());
    avoidedUntil.put(destination, nanoTime.getAsLong() + nanos);
  }

  /**
   * RFC 2782: by priority, and then by weight. Sorting by an exponential random number divided by
   * the weight puts each server first with a probability proportional to its weight. Of those that
   * are avoided, the one that failed longest ago is the likeliest to be back.
   */
  private List<Destination> inOrder(List<Server> found) {
    record Ranked(Server server, double rank) {}
    record Avoided(Destination destination, long nanos) {}
    long now = nanoTime.getAsLong();
    return found.stream()
        .map(
            s -> new Ranked(s, ThreadLocalRandom.current().nextExponential() / (s.weight() + 0.01)))
        .sorted(
            Comparator.comparingInt((Ranked ranked) -> ranked.server().priority())
                .thenComparingDouble(Ranked::rank))
        .flatMap(ranked -> ranked.server().destinations().stream())
        .map(destination -> new Avoided(destination, avoidedFor(destination, now)))
        .sorted(Comparator.comparingLong(Avoided::nanos))
        .map(Avoided::destination)
        .toList();
  }

  private long avoidedFor(Destination destination, long now) {
    Long until = avoidedUntil.getIfPresent(destination);
    return until == null ? 0 : Math.max(0, until - now);
  }

  @Override
  public void close() {
    threads.shutdownNow();
    NameServers.stopClient();
  }
}
