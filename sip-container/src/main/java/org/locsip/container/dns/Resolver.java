package org.locsip.container.dns;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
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
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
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
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          8,
          8,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(1_000),
          new DefaultThreadFactory("sip-dns", true));
  private final AsyncLoadingCache<Question, List<Server>> servers;
  private final Cache<Destination, Boolean> failed =
      Caffeine.newBuilder().maximumSize(10_000).expireAfterWrite(Duration.ofMinutes(2)).build();

  /** Asks these name servers, or with none the system's. */
  public Resolver(ListenerConfig config, List<InetSocketAddress> nameServers) {
    ServerLocator locator = new ServerLocator(config, new NameServers(nameServers));
    servers =
        Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofSeconds(30))
            .buildAsync(
                (question, unused) ->
                    CompletableFuture.supplyAsync(() -> locator.locate(question), threads));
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
    try {
      return servers.get(new Question(host, port, transport)).thenApply(this::inOrder);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** Puts a destination behind the others of its name, for a while. */
  public void avoid(Destination destination) {
    failed.put(destination, true);
  }

  /**
   * RFC 2782: by priority, and then by weight. Sorting by an exponential random number divided by
   * the weight puts each server first with a probability proportional to its weight.
   */
  private List<Destination> inOrder(List<Server> found) {
    record Ranked(Server server, double rank) {}
    return found.stream()
        .map(
            s -> new Ranked(s, ThreadLocalRandom.current().nextExponential() / (s.weight() + 0.01)))
        .sorted(
            Comparator.comparingInt((Ranked ranked) -> ranked.server().priority())
                .thenComparingDouble(Ranked::rank))
        .flatMap(ranked -> ranked.server().destinations().stream())
        .sorted(Comparator.comparing(failedAmong(found)::contains))
        .toList();
  }

  private List<Destination> failedAmong(List<Server> found) {
    return found.stream()
        .flatMap(server -> server.destinations().stream())
        .filter(destination -> failed.getIfPresent(destination) != null)
        .toList();
  }

  @Override
  public void close() {
    threads.shutdownNow();
    NameServers.stopClient();
  }
}
