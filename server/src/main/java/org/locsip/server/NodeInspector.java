package org.locsip.server;

import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.locsip.notifier.Inspector;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.inspect.WatcherBacklog;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.settings.Settings;
import org.locsip.settings.StoreSettings;

/** Answers the console's questions about this node, whichever node it is open on. */
record NodeInspector(
    Settings settings,
    Cluster cluster,
    Inspector targets,
    Tracer tracer,
    PrometheusMeterRegistry meters) {

  NodeQuery.Answer answer(NodeQuery query) {
    List<Integer> shards =
        IntStream.range(0, Shards.COUNT).filter(cluster::serves).boxed().toList();
    if (query instanceof NodeQuery.ReadTrace read) {
      return tracer.read(read, shards);
    } else if (query instanceof NodeQuery.Search search) {
      return new NodeQuery.Found(
          shards, targets.targets(search.text(), search.after(), search.limit()));
    } else if (query instanceof NodeQuery.Backlogs backlogs) {
      List<WatcherBacklog> all =
          targets.backlogs().toCompletableFuture().orTimeout(3, TimeUnit.SECONDS).join();
      return new NodeQuery.Behind(shards, all.stream().limit(backlogs.limit()).toList());
    }
    return new NodeQuery.Report(
        shards,
        name(),
        Instant.ofEpochMilli(ManagementFactory.getRuntimeMXBean().getStartTime()),
        ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(),
        Runtime.getRuntime().maxMemory(),
        Runtime.getRuntime().availableProcessors(),
        ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toMillis(),
        meters.scrape());
  }

  /** Where the other nodes reach it. */
  private String name() {
    InetAddress bind = settings.get(Settings.BIND);
    String host =
        bind.isAnyLocalAddress()
            ? ManagementFactory.getRuntimeMXBean().getName().replaceFirst(".*@", "")
            : bind.getHostAddress();
    return settings
        .get(StoreSettings.CLUSTER_ADVERTISED)
        .map(own -> own.getHostString() + ":" + own.getPort())
        .orElse(host + settings.get(StoreSettings.CLUSTER_PORT).map(port -> ":" + port).orElse(""));
  }
}
