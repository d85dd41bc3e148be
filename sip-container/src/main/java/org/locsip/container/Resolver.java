package org.locsip.container;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Looks host names up on threads of its own, so that slow DNS delays only who needs it. */
final class Resolver implements AutoCloseable {
  private final InetAddress bound;
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          8,
          8,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(1_000),
          new DefaultThreadFactory("sip-dns", true));
  private final AsyncLoadingCache<String, InetAddress> addresses =
      Caffeine.newBuilder()
          .maximumSize(10_000)
          .expireAfterWrite(Duration.ofSeconds(30))
          .executor(threads)
          .buildAsync(this::lookUp);

  Resolver(InetAddress bound) {
    this.bound = bound;
  }

  CompletableFuture<InetSocketAddress> resolve(NextHop hop) {
    InetAddress literal = NetUtil.createInetAddressFromIpAddressString(hop.host());
    try {
      return (literal == null
              ? addresses.get(hop.host())
              : CompletableFuture.completedFuture(literal))
          .thenApply(address -> new InetSocketAddress(address, hop.port()));
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** Prefers an address of the family that our socket has. */
  private InetAddress lookUp(String host) throws UnknownHostException {
    InetAddress[] all = InetAddress.getAllByName(host);
    return Arrays.stream(all)
        .filter(address -> address.getAddress().length == bound.getAddress().length)
        .findFirst()
        .orElse(all[0]);
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
