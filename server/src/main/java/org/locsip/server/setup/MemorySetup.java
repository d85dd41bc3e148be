package org.locsip.server.setup;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.notifier.model.Shards;
import org.locsip.settings.Settings;
import org.locsip.settings.StoreSettings;

/** The node's memory budget, sized by its heap, and its metrics. */
public final class MemorySetup {
  private MemorySetup() {}

  public static MemoryBudget start(ServerContext server) {
    Settings settings = server.settings();
    long capacity =
        MemoryBudget.capacityOf(
            Runtime.getRuntime().maxMemory(),
            settings.get(Settings.LIMIT_STATE_HEAP_PERCENT),
            System.getProperty("java.vm.compressedOopsMode") != null);
    int nodes = Math.max(1, settings.get(StoreSettings.CLUSTER_PEERS).size());
    MemoryBudget budget = new MemoryBudget(capacity, nodes, Shards.COUNT);
    Gauge.builder("locsip.memory.used.bytes", budget::used)
        .description("The heap that this node's state takes, by estimate")
        .register(server.meters());
    Gauge.builder("locsip.memory.limit.bytes", budget::limit)
        .description("Where new state is refused")
        .register(server.meters());
    FunctionCounter.builder("locsip.memory.refusals", budget, MemoryBudget::refusals)
        .description("Requests and list members that were refused for lack of memory")
        .register(server.meters());
    return budget;
  }
}
