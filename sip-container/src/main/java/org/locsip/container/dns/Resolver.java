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
import org.locsip.container.transport.Transport;

/** Looks host names up on threads of its own, so that slow DNS delays only who needs it. */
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
  public Resolver(ListenerConfig listening, List<InetSocketAddress> nameServers) {
    ServerLocator locator = new ServerLocator(listening, new NameServers(nameServers));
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
      String host, int port, @Nullable Transport transport) {
    InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
    if (literal != null) {
      Transport over = Objects.requireNonNullElse(transport, Transport.UDP);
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

  /** RFC 2782. Of exponential draws, each is the least with a chance in step with its weight. */
  private List<Destination> inOrder(List<Server> found) {
    record Drawn(Server server, double lot) {}
    return found.stream()
        .map(s -> new Drawn(s, ThreadLocalRandom.current().nextExponential() / (s.weight() + 0.01)))
        .sorted(
            Comparator.comparingInt((Drawn drawn) -> drawn.server().priority())
                .thenComparingDouble(Drawn::lot))
        .flatMap(drawn -> drawn.server().destinations().stream())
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
