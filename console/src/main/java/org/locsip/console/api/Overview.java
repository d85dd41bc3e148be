package org.locsip.console.api;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryUsage;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.locsip.server.Server;
import org.locsip.settings.NodeRole;
import org.locsip.settings.Settings;

/**
 * This node's load and health. Counters are totals, from which the page works out rates.
 *
 * @param metrics our series on /metrics, but for histograms' buckets
 */
record Overview(
    Instant time,
    boolean ready,
    Instant started,
    List<NodeRole> roles,
    int sipPort,
    String xcapRoot,
    boolean allowByDefault,
    long heapBytes,
    long maxHeapBytes,
    int processors,
    long cpuMillis,
    Map<String, Double> metrics) {

  private static final Pattern SAMPLE =
      Pattern.compile("(?m)^(locsip_\\w+(?<!_bucket)(?:\\{.*})?) (-?\\d[\\d.Ee+-]*)$");

  static Overview of(Server server, Instant now) {
    Settings settings = server.settings();
    MemoryUsage heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage();
    return new Overview(
        now,
        server.isServing(),
        Instant.ofEpochMilli(ManagementFactory.getRuntimeMXBean().getStartTime()),
        settings.get(Settings.ROLES).stream().sorted().toList(),
        settings.get(Settings.SIP_PORT),
        server.xdms().root().toString(),
        settings.get(Settings.ALLOW_BY_DEFAULT),
        heap.getUsed(),
        Runtime.getRuntime().maxMemory(),
        Runtime.getRuntime().availableProcessors(),
        ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toMillis(),
        samples(server.meters().scrape()));
  }

  /** Read from the exposition, so that the names are those which an operator's alerts use. */
  static Map<String, Double> samples(String exposition) {
    Map<String, Double> samples = new TreeMap<>();
    SAMPLE
        .matcher(exposition)
        .results()
        .forEach(sample -> samples.put(sample.group(1), Double.valueOf(sample.group(2))));
    return samples;
  }
}
