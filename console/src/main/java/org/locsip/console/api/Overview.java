package org.locsip.console.api;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.server.Server;
import org.locsip.settings.NodeRole;
import org.locsip.settings.Settings;

/**
 * This node's load and health, and the other nodes' load. Counters are totals, from which the page
 * works out rates.
 *
 * @param metrics our series on /metrics, but for histograms' buckets
 * @param complete false if a node has not answered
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
    Map<String, Double> metrics,
    String name,
    List<Node> others,
    boolean complete) {

  record Node(
      String name,
      Instant started,
      long heapBytes,
      long maxHeapBytes,
      int processors,
      long cpuMillis,
      Map<String, Double> metrics) {
    static Node of(NodeQuery.Report it) {
      return new Node(
          it.name(),
          it.started(),
          it.heapBytes(),
          it.maxHeapBytes(),
          it.processors(),
          it.cpuMillis(),
          samples(it.metrics()));
    }
  }

  private static final Pattern SAMPLE =
      Pattern.compile("(?m)^(locsip_\\w+(?<!_bucket)(?:\\{.*})?) (-?\\d[\\d.Ee+-]*)$");

  static Overview of(Server server, Instant now) {
    Settings settings = server.settings();
    var answers = server.nodes().ask(new NodeQuery.Load(), NodeQuery.Report.class);
    Node own = Node.of(answers.each().get(0));
    return new Overview(
        now,
        server.isServing(),
        own.started(),
        settings.get(Settings.ROLES).stream().sorted().toList(),
        settings.get(Settings.SIP_PORT),
        server.xdms().publicRoot().toString(),
        settings.get(Settings.ALLOW_BY_DEFAULT),
        own.heapBytes(),
        own.maxHeapBytes(),
        own.processors(),
        own.cpuMillis(),
        own.metrics(),
        own.name(),
        answers.each().stream().skip(1).map(Node::of).toList(),
        answers.complete());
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
