package org.locsip.it.camara;

import io.cucumber.core.cli.Main;
import io.cucumber.plugin.ConcurrentEventListener;
import io.cucumber.plugin.event.EventPublisher;
import io.cucumber.plugin.event.Result;
import io.cucumber.plugin.event.TestCaseFinished;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs a feature file with Cucumber, and is the plugin that collects the results. */
public final class Scenarios implements ConcurrentEventListener {
  private static final Map<String, List<Result>> RESULTS = new LinkedHashMap<>();

  /** By each scenario's tag. An outline has a result for each of its examples. */
  static Map<String, List<Result>> run(Path feature) {
    RESULTS.clear();
    Main.run(
        "--glue",
        Steps.class.getPackageName(),
        "--plugin",
        Scenarios.class.getName(),
        "--no-summary",
        feature.toString());
    return new LinkedHashMap<>(RESULTS);
  }

  @Override
  public void setEventPublisher(EventPublisher events) {
    events.registerHandlerFor(
        TestCaseFinished.class,
        finished ->
            RESULTS
                .computeIfAbsent(
                    finished.getTestCase().getTags().get(0), first -> new ArrayList<>())
                .add(finished.getResult()));
  }
}
